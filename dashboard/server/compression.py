"""Scripts and style sheets travel compressed. Each is compressed once, for all visitors."""

from tornado.httputil import HTTPHeaders, HTTPServerRequest
from tornado.web import GZipContentEncoding

_COMPRESSED: dict[str, bytes] = {}  # by a static file's ETag, which is the hash of its content


class CompressedOnce(GZipContentEncoding):
    """Tornado's gzip for static files alone, whose result is remembered.

    A page is left as it is: it holds a secret token, which its compressed size could betray.
    """

    GZIP_LEVEL = 9

    def __init__(self, request: HTTPServerRequest) -> None:
        super().__init__(request)
        self._static = request.method == "GET" and "/static/" in request.path
        self._tag = ""
        self._pieces: list[bytes] | None = None

    def transform_first_chunk(
        self, status_code: int, headers: HTTPHeaders, chunk: bytes, finishing: bool
    ) -> tuple[int, HTTPHeaders, bytes]:
        # Only the handler of static files offers ranges, and only it tags content by its hash.
        if not (self._static and status_code == 200 and "Accept-Ranges" in headers):
            return status_code, headers, chunk
        self._tag, self._pieces = headers.get("Etag", ""), []
        status_code, headers, start = super().transform_first_chunk(
            status_code, headers, b"", False
        )
        if headers.get("Content-Encoding") != "gzip":
            self._tag, self._pieces = "", None
            return status_code, headers, chunk
        if self._tag not in _COMPRESSED:
            return status_code, headers, start + self.transform_chunk(chunk, finishing)
        self._pieces = None
        headers["Content-Length"] = str(len(_COMPRESSED[self._tag]))
        return status_code, headers, _COMPRESSED[self._tag]

    def transform_chunk(self, chunk: bytes, finishing: bool) -> bytes:
        if self._pieces is None:
            return b"" if self._tag else chunk
        self._pieces.append(piece := super().transform_chunk(chunk, finishing))
        if finishing and self._tag:
            _COMPRESSED[self._tag] = b"".join(self._pieces)
        return piece

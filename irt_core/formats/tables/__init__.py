"""The stages of reading: bytes → cells → tables → columns → runs → measurements."""

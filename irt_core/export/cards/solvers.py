"""The keywords and numbers of each solver's card. None of them was run in its solver."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from irt_core.data.measurements import Spectrum
from irt_core.export.cards import readback
from irt_core.export.cards.lettering import material_name
from irt_core.export.cards.material import CardMaterial, number


@dataclass(frozen=True)
class Solver:
    """One program's card.

    Attributes
    ----------
    name, suffix : str
        The program, and the end of its files' names.
    lines : callable
        The card without its comments, from the material and the sweep that it describes.
    read : callable
        The material that those lines describe, as the solver would take them.
    comment : pair of str
        What starts and what ends a comment.
    remark : str
        How to use the card, and what is not confirmed about it.
    most_terms : int or None
        How many it holds. With `counts_equilibrium`, a solid's Gₑ is one of them.
    needs_bulk, needs_density : bool
        The constants without which there is no card.
    relative : bool
        Whether it takes gᵢ = Gᵢ/G₀, and so needs a stand-in Gₑ for a liquid.
    bulk_can_relax, takes_wlf : bool
        Whether the card can hold a relaxing bulk modulus, and WLF constants.
    takes_vertical_shift : bool
        Whether its user can be expected to scale the moduli with temperature.
    most_share : float
        The largest Σgᵢ that its maker advises.
    most_steps : float or None
        How many time steps a τᵢ may span before rounding loses its term.
    end : str
        The line that closes the file, after the comments.
    """

    name: str
    suffix: str
    lines: Callable[[CardMaterial, Spectrum], list[str]]
    read: readback.Reader
    comment: tuple[str, str]
    remark: str
    most_terms: int | None = None
    counts_equilibrium: bool = False
    needs_bulk: bool = True
    needs_density: bool = False
    relative: bool = False
    bulk_can_relax: bool = False
    takes_wlf: bool = False
    takes_vertical_shift: bool = False
    most_share: float = 1.0
    most_steps: float | None = None
    end: str = ""


def _abaqus(material: CardMaterial, sweep: Spectrum) -> list[str]:
    lines = [f"*MATERIAL, NAME={material_name(sweep.label)}"]
    if material.density:
        lines += ["*DENSITY", f"{number(material.density)},"]
    lines += ["*ELASTIC, MODULI=INSTANTANEOUS", _listed(material.young, material.poisson)]
    lines.append("*VISCOELASTIC, TIME=PRONY")
    for g, tau in zip(material.shares()[0], material.tau, strict=True):
        lines.append(_listed(float(g), float(g) if material.bulk_relaxes else 0, tau))
    if material.wlf:
        lines += ["*TRS, DEFINITION=WLF", _listed(*material.wlf)]
    return lines


def _ansys(material: CardMaterial, _: Spectrum) -> list[str]:
    lines = [f"MP,EX,1,{number(material.young)}", f"MP,PRXY,1,{number(material.poisson)}"]
    if material.density:
        lines.append(f"MP,DENS,1,{number(material.density)}")
    terms = list(zip(material.shares()[0], material.tau, strict=True))
    for kind in ("SHEAR", "BULK") if material.bulk_relaxes else ("SHEAR",):
        lines.append(f"TB,PRONY,1,1,{len(terms)},{kind}")
        lines += [f"TBDATA,{2 * i + 1},{number(g)},{number(t)}" for i, (g, t) in enumerate(terms)]
    if material.wlf:
        constants = _listed(*material.wlf).replace(" ", "")
        lines += ["TB,SHIFT,1,1,3,WLF", f"TBDATA,1,{constants}"]
    return lines


def _lsdyna(material: CardMaterial, _: Spectrum) -> list[str]:
    def heads(names: str) -> str:
        return "$" + "".join(f"{name:>10}" for name in names.split())[1:]

    def fields(*values: float) -> str:
        return "".join(f"{v:10d}" if isinstance(v, int) else f"{v:10.4E}" for v in values)

    assert material.density
    assert material.bulk
    terms = [(material.equilibrium, 0.0)] if material.equilibrium else []
    terms += list(zip(material.modulus[::-1], 1 / material.tau[::-1], strict=True))
    return [
        "*KEYWORD",
        "*MAT_GENERAL_VISCOELASTIC",
        heads("MID RO BULK PCF EF TREF A B"),
        fields(1, float(material.density), float(material.bulk), 0, 0, 0, 0, 0),
        heads("LCID NT BSTART TRAMP LCIDK NTK BSTARTK TRAMPK"),
        fields(*[0] * 8),
        heads("GI BETAI KI BETAKI"),
        *(fields(modulus, rate, 0, 0) for modulus, rate in terms),
    ]


def _febio(material: CardMaterial, sweep: Spectrum) -> list[str]:
    assert material.bulk
    shares, rest = material.shares()
    values = {"density": material.density} if material.density else {}
    values |= {"k": material.bulk, "g0": float(rest)}
    values |= {f"g{i}": float(g) for i, g in enumerate(shares, 1)}
    values |= {f"t{i}": tau for i, tau in enumerate(material.tau, 1)}
    return [
        f'<material id="1" name="{material_name(sweep.label)}" type="uncoupled viscoelastic">',
        *(f"  <{tag}>{number(value)}</{tag}>" for tag, value in values.items()),
        '  <elastic type="Mooney-Rivlin">',
        f"    <c1>{number(material.shear / 2)}</c1>",
        "    <c2>0</c2>",
        "  </elastic>",
        "</material>",
    ]


def _comsol(material: CardMaterial, _: Spectrum) -> list[str]:
    terms = enumerate(zip(material.modulus, material.tau, strict=True), 1)
    return [f"{i} {number(modulus)} {number(tau)}" for i, (modulus, tau) in terms]


def _table(material: CardMaterial, _: Spectrum) -> list[str]:
    terms = zip(material.modulus, material.tau, strict=True)
    return [" ".join(map(number, (tau, modulus, modulus * tau))) for modulus, tau in terms]


def _listed(*values: float) -> str:
    return ", ".join(map(number, values))


# By their names in the setting `solver`.
SOLVERS: Mapping[str, Solver] = {
    "table": Solver(
        "flow codes",
        "dat",
        _table,
        readback.table,
        ("#", ""),
        "",
        needs_bulk=False,
        takes_vertical_shift=True,
    ),
    "abaqus": Solver(
        "Abaqus",
        "inp",
        _abaqus,
        readback.abaqus,
        ("**", ""),
        "Include this file in the input deck. The Prony columns are gᵢ, kᵢ and τᵢ. A *STATIC "
        "step ignores them: use a *VISCO or a dynamic step.",
        relative=True,
        bulk_can_relax=True,
        takes_wlf=True,
    ),
    "ansys": Solver(
        "ANSYS",
        "mac",
        _ansys,
        readback.ansys,
        ("!", ""),
        "These commands define material 1 in the preprocessor. EX and PRXY are instantaneous.",
        most_terms=100,
        most_share=0.999,
        relative=True,
        bulk_can_relax=True,
        takes_wlf=True,
    ),
    "lsdyna": Solver(
        "LS-DYNA",
        "k",
        _lsdyna,
        readback.lsdyna,
        ("$", ""),
        "This is material 1. BETAI is 1/τᵢ, and a term with BETAI = 0 is Gₑ. Older versions may "
        "stop at 6 terms.",
        most_terms=18,
        counts_equilibrium=True,
        needs_density=True,
        end="*END",
    ),
    "febio": Solver(
        "FEBio",
        "xml",
        _febio,
        readback.febio,
        ("<!--", "-->"),
        "Put this element into the Material section of the model.",
        most_terms=6,
        most_steps=1e12,
        relative=True,
    ),
    "comsol": Solver(
        "COMSOL",
        "txt",
        _comsol,
        readback.comsol,
        ("%", ""),
        "Load this file into the table of branches of a generalized Maxwell model, and delete "
        "these comments if they are refused. The columns are the branch, Gᵢ and τᵢ. That the "
        "parent material holds the long-term modulus Gₑ is not confirmed.",
        needs_bulk=False,
    ),
}

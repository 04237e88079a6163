"""What the page's terms mean. A plot's title, a legend's entry or a read-out finds its own here."""

import re

MEANINGS = {
    # Plots
    "Relaxation modulus": "The stress after a small step of strain, divided by that strain.",
    "Viscosity": "η′ = G″/ω and η″ = G′/ω. G(t) is a sum over the changes of their slopes.",
    "Slope jumps": (
        "How much the slope of η′ or η″ changes at each frequency. These are the terms of the sum, "
        "so noise here becomes noise in G(t)."
    ),
    "Kramers–Kronig": (
        "The storage and loss moduli of a linear, stable material determine each other. This is "
        "how far each point lies from a pair that does. The check is passed if the line, their "
        "effect on G(t), stays within the grey band."
    ),
    "Loss tangent": "tan δ = G″/G′. Above 1 the material is more viscous than elastic.",
    "Phase angle": "How far the stress leads the strain: 0° in a solid, and 90° in a liquid.",
    "Recovered moduli": "The moduli that G(t) gives when it is transformed back.",
    "Kernel": "The response in time to a short pulse, without the constant parts.",
    "Complex plane": "One part against the other. A single relaxation time draws a semicircle.",
    "Master curve": (
        "Each isotherm with its frequencies multiplied by aT and its moduli by bT. The storage "
        "modulus is filled, and the loss modulus open."
    ),
    "van Gurp–Palmen": (
        "The phase angle against the size of the modulus. No shift in frequency changes this plot, "
        "so isotherms that part here cannot superpose."
    ),
    "Horizontal shift": "aT is how many times slower the material is than at the reference.",
    "Vertical shift": "bT multiplies both moduli. In a melt it undoes their growth with ρT.",
    "Prony series": "The generalised Maxwell model: a sum of exponentials, as solvers take G(t).",
    "Terms": "Each term of the series is one Maxwell mode: a modulus and a relaxation time.",
    "Card over the data": (
        "What the solver would compute from the card's printed numbers and shift law, over the "
        "moduli as they were measured."
    ),
    "Card’s misfit": "The mean distance of the card's complex modulus from the measured one.",
    "K": "The bulk modulus. It follows from the constant that you gave, and not from the data.",
    "ν at the highest ω": "Poisson's ratio there. The card has the instantaneous one, ν₀.",
    "Creep compliance": "The strain after a small step of stress, divided by that stress.",
    "Relaxation spectrum": "H(τ): how much of the modulus relaxes in each unit of ln τ.",
    # Entries of legends
    "Plateau modulus": "The storage modulus at the frequency where tan δ is least.",
    "Maxwell modes": "Each exponential of the series alone.",
    "Times fitted": "The times simulated. The series need not hold outside them.",
    "Worst error": "The series' largest distance from the model-free curve, where that holds.",
    "Not used": "Points at the instrument's limits, and those of excluded isotherms.",
    "By ρT": "What density times temperature gives, with the expansion that is usual for a melt.",
    "G′": "The storage modulus: the elastic part, in phase with the strain.",
    "G″": "The loss modulus: the viscous part, in phase with the rate of strain.",
    "E′": "The tensile storage modulus: the elastic part.",
    "E″": "The tensile loss modulus: the viscous part.",
    "95 % band": "The true curve should lie within it at 95 % of the times. It omits "
    "errors of calibration, and those of loading unless the sample is a mean of replicates.",
    "Unreliable": "Here the data says too little about the curve. Do not quote it.",
    "Below threshold": "Here the curve is smaller than the paper's estimate of its own error.",
    "Threshold": "The paper's estimate of the least modulus that the sweep resolves. It comes "
    "from the first measured interval of frequency alone, so noise there moves it.",
    "1/t floor": "The error that the lowest interval of frequency leaves, which falls as 1/t.",
    "η′ branch": "G(t) from η′ alone, by the cosine transform.",
    "η″ branch": "G(t) from η″ alone, by the sine transform.",
    "Negative, sign reversed": "A logarithmic axis has no negative values, so their size is drawn.",
    "Maxwell fit": "One relaxation time, fitted below the crossover. G(t) does not rest on it.",
    "Maxwell tail": "The exponential decay of the Maxwell fit. G(t) does not rest on it.",
    "Excluded": "Not used. On the G(t) tab, click a point or drag an edge to include it.",
    "Discounted": "Points so far from their neighbours that they were given little weight.",
    "Interpolated": "The curve through the points, on which the sum is taken.",
    "Resampled": "Some of the nodes of the sum, which run on beyond the measured frequencies.",
    "Edges": "The lowest and the highest frequency in use.",
    "Tolerance": "The disagreement between the two moduli that good instruments have.",
    "Effect on G(t)": "How far the disagreement between the moduli could move G(t) at t = 1/ω.",
    "Inertia": "Excluded automatically: the torque moved mass instead of straining the sample.",
    "Phase error": "Excluded automatically: a negative loss modulus is the instrument's error.",
    "Torque floor": "Excluded automatically: the torque was below the noise floor.",
    "Drift": "Excluded automatically: the sample seems to have changed while they were measured.",
    "Inconsistent high end": "Excluded automatically: they disagree with the rest of the sweep.",
    "Inconsistent low end": "Excluded automatically: they disagree with the rest of the sweep.",
    "Phase limit": "Excluded automatically: δ is too near 90° to give a storage modulus.",
    "Scored": "The stretch over which the mean error is taken.",
    "Smoothed": "The smoothed curve that the sum runs over.",
    # Read-outs
    "WLF C₁": "Of log aT = −C₁(T − T₀)/(C₂ + T − T₀), where T₀ is the reference temperature.",
    "WLF C₂": "How far below the reference temperature the WLF law diverges.",
    "Arrhenius Eₐ": "The activation energy, from the slope of ln aT against 1/T.",
    "η₀": "The zero-shear viscosity: the area under G(t), or η′ at zero frequency.",
    "η′(0)": "η′ extrapolated to zero frequency. It is η₀ only if the sweep reaches flow.",
    "η∞": "The viscosity that remains at high frequency, such as a solvent's.",
    "Gₑ": "The equilibrium modulus: the level at which G(t) stays.",
    "Eₑ": "The equilibrium modulus: the level at which E(t) stays.",
    "Gel exponent n": "At long times the modulus falls as t⁻ⁿ.",
    "Crossover": "The lowest frequency at which the storage modulus rises through the loss.",
    "Rough crossover": "The two moduli run close together here, so their crossing is vague.",
    "Terminal-mode modulus": "That of one Maxwell mode fitted below the crossover. It is not the "
    "plateau modulus, which the Properties tab gives.",
    "Maxwell τ": "The one relaxation time that is fitted below the crossover.",
    "MRAE": "The mean relative absolute error: how far two curves lie apart, on average.",
}
# By key, the read-outs that are shown under another label than released workbooks give them.
RELABELLED = {"maxwell_modulus": "Terminal-mode modulus"}
NUMBERING = re.compile(r"^\d\. ")  # of a title, among the steps of a tab


def meaning(term: str) -> str:
    """A sentence or two, or nothing if the term has no entry."""
    term = NUMBERING.sub("", term)
    return MEANINGS.get("MRAE" if term.startswith("MRAE ") else term, "")

"""The version, and the paper that results should cite."""

__version__ = "1.2.0"

CITATION = (
    "J. Ramírez and M. Tassieri, i-Rheo-Tempo: A Model-Free, Quadrature-Free Reconstruction of "
    "the Shear Relaxation Modulus from Complex Viscosity, J. Rheol. 70, 1089 (2026)"
)

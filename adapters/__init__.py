"""One module per target, each with `files(request)`. Internal: use `horbc.export`."""

# The options that only some targets take.
TARGET_OPTIONS = {
    "openfoam": ("upper",),
    "spectral": ("axes", "walls", "upper", "model", "fourier_sign"),
    "dedalus": ("axes", "walls", "upper"),
    "fd": ("axes", "walls", "upper"),
}
TARGETS = tuple(TARGET_OPTIONS)

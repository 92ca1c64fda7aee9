"""Ground movement round advancing faces, by finite elements and Fourier terms."""

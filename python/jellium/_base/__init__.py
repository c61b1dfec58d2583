"""What every layer needs: argument checks, errors, units, files and the gas's options."""

"""What every layer needs: argument checks, errors, units and files."""

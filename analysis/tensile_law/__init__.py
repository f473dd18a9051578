"""From a notched prism's examined curve to its stress-opening law, equivalent strengths and energies."""

"""What a plan means: utilisation, fleet sizing, charts and the report."""

# A named point of the site.

string name  # as in the plant file
float64 x    # metres
float64 y    # metres

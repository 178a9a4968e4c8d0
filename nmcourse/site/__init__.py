"""The web edition: the course as a static site, with its explorers alive."""

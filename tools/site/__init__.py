"""The manual as a site, which Sphinx builds."""

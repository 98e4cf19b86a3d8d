"""The modules that every ported project gets. What a project does not use is cut out of its copy."""

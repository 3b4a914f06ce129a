"""The extensions of IPython, the Jupyter server and JupyterLab, and the template of a page."""

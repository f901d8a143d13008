"""PyVista and VTK scenes, pictures and windows."""

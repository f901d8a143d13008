"""Scenes drawn by VTK. Whatever can abort for want of OpenGL runs in a child process first."""

"""What every picture of the discord shows: one tree, and a layer of colors and marks per rank."""

from taxcord.write.scene.layer import Layer, Status
from taxcord.write.scene.scene import Scene, scene_of

__all__ = ["Layer", "Scene", "Status", "scene_of"]

"""What the pipeline tests share: flows, meshes, sources and assertions."""

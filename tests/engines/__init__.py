"""Tests of the main job and of offline work in WebKit and Firefox."""

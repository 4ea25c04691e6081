"""Kernels for plants of special shapes. Each says whether it suits a plant."""

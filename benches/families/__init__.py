"""The benchmark families, a file for each area."""

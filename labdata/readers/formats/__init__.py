"""Bytes into a grid of cells: packing, encodings, delimiters, workbooks and TDMS."""

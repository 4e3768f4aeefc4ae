"""The rigs as the web side knows them, and its link to the control process."""

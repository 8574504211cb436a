"""Link models: from SINRs to rates and block errors. Importing this package registers them."""

from syssim.phy.link import eesm, mutual_information, shannon

__all__ = ["eesm", "mutual_information", "shannon"]

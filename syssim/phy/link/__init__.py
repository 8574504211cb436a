"""Link models: from SINRs to rates and block errors. Importing this package registers them."""

from syssim.phy.link import shannon

__all__ = ["shannon"]

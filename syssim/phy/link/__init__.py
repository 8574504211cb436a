"""Link models: from SINRs to rates and block errors. Importing this package registers them."""

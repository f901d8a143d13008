"""`fea edit`: a page on which a case is stated by pointing at its part. The case file is its only state."""

"""Tests of reviewing results. An approval lasts only while its statement is true."""

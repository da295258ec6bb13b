"""The exact LZ76 parse (Lempel and Ziv 1976) of many strings and their concatenations.

c(S) is the number of phrases in S, and SQ is S followed by Q. `counts` is the entry point. It
indexes each string once (`index`), and then parses each SQ: one S at a time (`parse`), or up to 64
short S at once (`lanes`).
"""

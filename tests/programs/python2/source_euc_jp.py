#!/usr/bin/python
# -*- coding: euc-jp -*-
"""A file saved as EUC-JP, indented with tabs and spaces, with a form feed."""

def words():
	yield '日本語〜ｱ'  # 注釈
        if True:
	    yield u'日本語〜ｱ'
    	    yield r'\表'

for word in words():
	print len(word), repr(word)

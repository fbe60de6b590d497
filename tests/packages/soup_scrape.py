from bs4 import BeautifulSoup

soup = BeautifulSoup("<ul id=a><li class='x y'>one &amp; <b>two<li><a href=/3>three</a><!-- c --></ul>", "html.parser")
print([item.get_text("|") for item in soup.select("#a li.x, a[href^='/']")])
soup.a.wrap(soup.new_tag("em"))
print(soup.prettify(), BeautifulSoup("<p>café</p>".encode("utf-16"), "html.parser").p.string)

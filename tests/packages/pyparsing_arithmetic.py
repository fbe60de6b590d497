import pyparsing as pp

number = pp.common.number
expression = pp.infix_notation(number, [("-", 1, pp.OpAssoc.RIGHT), (pp.one_of("* /"), 2, pp.OpAssoc.LEFT), (pp.one_of("+ -"), 2, pp.OpAssoc.LEFT)])
print(expression.parse_string("1 + 2.5 * -(3 - 4)", parse_all=True).as_list())
# The library finds how many arguments an action takes by reading tracebacks.
word = pp.Word(pp.alphas).set_parse_action(lambda tokens: tokens[0].upper())
print(pp.DelimitedList(word)("words").parse_string("a, bc").dump())
try:
    expression.parse_string("1 + * 2", parse_all=True)
except pp.ParseException as error:
    print(error)

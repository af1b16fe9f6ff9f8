-- Constructors and nothing else: a power of three, in unary.
data Count = None | More Count

plus None n = n
plus (More m) n = More (plus m n)

times _ None = None
times m (More n) = plus (times m n) m

power _ None = More None
power m (More n) = times m (power m n)

unary 0 = None
unary k = More (unary (k - 1))

decimal None = 0
decimal (More n) = 1 + decimal n

size = 9

main = print (decimal (power (unary 3) (unary size)))

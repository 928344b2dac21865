suite: mdo
title: MDO and QDP
markets: [EDGX, EDGA]
symbol: ZVZZT
setup:
  - quote: NYSE 1000 @ 10.00 x 1000 @ 10.10

shared:
  - &mdo
    say: Buy 500 ZVZZT as an MDO, limit 10.10.
    send: 35=D 54=1 38=500 40=P 18=d 44=10.10 211=0?
    as: A
    reply: 39=0 9690=10.00
  - &qdp
    say: Buy 500 ZVZZT as an MDO with QDP, limit 10.10.
    send: 35=D 54=1 38=500 40=P 18=e 44=10.10 211=-0.01?
    as: A
  - &cancel
    say: Cancel order A.
    send: 35=F 41={A.clordid} 54=1
  - &offer
    say: Offer the shares that order A has bought, at 10.50.
    send: 35=D 54=2 38={A.filled} 40=2 44=10.50
  - &offer-at-cost
    say: Offer the shares that order A has bought, at the average price paid, post only.
    send: 35=D 54=2 38={A.filled} 40=2 44={A.average} 9303=P

tests:
  - id: discretion
    title: An MDO trades within its discretion
    why: It rests at the NBB and pays up to the midpoint, so a fill's price is neither its limit nor its peg. Rule 11.8(g).
    steps:
      - *mdo
      - contra: sell 500 @ 10.03 ioc
      - expect: 35=8 39=2 31=10.03
      - <<: *offer-at-cost
        hint: Take a fill's price from LastPx(31), not from Price(44).

  - id: half-cent
    title: Midpoint fills in half cents
    why: A midpoint can fall between two ticks. A client that rounds it books the wrong cost.
    steps:
      - *mdo
      - force: A fill 250 @ 10.015, fill 250 @ 10.045
      - <<: *offer-at-cost
        hint: Sub-penny prices were rounded. Keep LastPx(31) exactly as it is sent.

  - id: buy-offset
    title: A passive offset on a buy
    why: PegDifference is added to the peg, so passive is negative for a buy.
    steps:
      - say: Buy 500 ZVZZT as an MDO two cents behind the bid, limit 10.10.
        send: 35=D 54=1 38=500 40=P 18=d 44=10.10 211=-0.02
        as: A
        reply: 39=0 9690=9.98
        hint: PegDifference(211) is signed, and is added to the peg. Passive is negative for a buy.
      - *cancel

  - id: sell-offset
    title: A passive offset on a sell
    why: PegDifference is added on this side too, so passive is positive for a sell.
    steps:
      - say: Sell 500 ZVZZT as an MDO two cents behind the offer, limit 10.00.
        send: 35=D 54=2 38=500 40=P 18=d 44=10.00 211=0.02
        as: A
        reply: 39=0 9690=10.12
        hint: PegDifference(211) is signed, and is added to the peg. Passive is positive for a sell.
      - say: Cancel order A.
        send: 35=F 41={A.clordid} 54=2

  - id: qdp-defaults
    title: QDP rests hidden, one tick back
    why: The acknowledgement says where the order works, which is not where the client priced it. Rule 11.8(g)(10).
    steps:
      - <<: *qdp
        reply: 39=0 9690=9.99
      - say: Bid for 100 more, at the price where order A is working.
        send: 35=D 54=1 38=100 40=2 44={A.working}
        hint: The acknowledgement gives the working price in tag 9690.

  - id: qdp-withheld
    title: QDP withholds discretion for 2 ms
    why: Once the displayed bid is taken, the order lets a seller go by. It is still live, and trades when the period ends.
    steps:
      - contra: buy 100 @ 10.00
      - *qdp
      - contra: sell 200 @ 10.00 ioc book_only
      - advance: 2ms
      - contra: sell 150 @ 10.00 ioc book_only
      - expect: 35=8 32=150 14=150 31=10.00
      - *offer
      - *cancel

  - id: qdp-removes
    title: With QDP an MDO removes liquidity
    why: The fill follows the acknowledgement at once, and is marked as removed.
    steps:
      - contra: sell 200 @ 10.04 hidden
      - *qdp
      - expect: 35=8 32=200 31=10.04
      - *offer

  - id: add-only
    title: An add-only MDO with QDP
    why: RoutingInst P keeps the order from removing, so it passes over a seller in its range.
    markets: [EDGX]
    steps:
      - contra: sell 200 @ 10.04 hidden
      - say: Buy 500 ZVZZT as an add-only MDO with QDP, limit 10.10.
        send: 35=D 54=1 38=500 40=P 18=e 44=10.10 9303=P
        as: A
      - <<: *cancel
        reply: 39=4 14=0

  - id: restated
    title: The peg moves and is restated
    why: A restatement is neither a fill nor a replace. The order keeps its ClOrdID.
    steps:
      - set: {restatements: true}
      - *mdo
      - quote: NYSE 1000 @ 10.02 x 1000 @ 10.10
      - expect: 35=8 150=D 378=3
      - say: Lower the limit of order A to 10.05.
        send: 35=G 41={A.clordid} 54=1 38={A.quantity} 40=P 44=10.05
        reply: 150=5
      - *cancel

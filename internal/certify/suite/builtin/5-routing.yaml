suite: routing
title: Routing
markets: [EDGX, EDGA]
symbol: ZVZZT
setup:
  - quote: NYSE 1000 @ 10.00 x 200 @ 10.10

shared:
  - &cancel
    say: Cancel order A.
    send: 35=F 41={A.clordid} 54=1
  - &offer
    say: Offer the shares that order A has bought, at 10.50.
    send: 35=D 54=2 38={A.filled} 40=2 44=10.50
    hint: A routed fill is booked like any other. It has 9730=X, and its venue in ContraBroker(375), inside the repeating group 382.
  - &rebid
    say: Bid 9.50 for the shares of order A that ended unfilled.
    send: 35=D 54=1 38={A.cancelled} 40=2 44=9.50

tests:
  - id: rout
    title: ROUT fills on the book, in the dark and away
    why: One order gets fills from three places, all under its own OrderID. Rule 11.11(g).
    steps:
      - contra: sell 100 @ 10.07
      - dark: ATS1 sell 200
      - say: Buy 500 ZVZZT at 10.10, by ROUT.
        send: 35=D 54=1 38=500 40=2 44=10.10 9400=ROUT? 9303=R/RD?
        as: A
      - expect: 35=8 32=100 31=10.07
      - expect: 35=8 375=DRT 32=200
      - expect: 35=8 375=NYSE 39=2
      - *offer

  - id: book-only
    title: Book only never routes
    why: The order would lock NYSE's offer, so it slides, and shows one tick back.
    steps:
      - say: Buy 500 ZVZZT at 10.10, book only.
        send: 35=D 54=1 38=500 40=2 44=10.10 9303=B
        as: A
        reply: 39=0 9690=10.10 9691=10.09
      - <<: *cancel
        reply: 39=4 14=0

  - id: roux
    title: ROUX passes over the dark venues
    why: What the exchanges cannot fill comes home and rests.
    steps:
      - dark: ATS1 sell 200
      - say: Buy 500 ZVZZT at 10.10, by ROUX.
        send: 35=D 54=1 38=500 40=2 44=10.10 9400=ROUX
        as: A
      - expect: 35=8 375=NYSE 14=200
      - *cancel
      - *rebid

  - id: rouz
    title: ROUZ goes to the dark venues only
    why: It succeeds ROUD and ROUQ, which are retired.
    steps:
      - dark: ATS2 sell 300
      - say: Buy 500 ZVZZT at 10.10, immediate or cancel, by ROUZ.
        send: 35=D 54=1 38=500 40=2 44=10.10 59=3 9400=ROUZ
        as: A
        hint: ROUD and ROUQ are retired strategies. Send ROUZ.
      - expect: 35=8 375=DRT 31=10.05
      - expect: 35=8 39=4 14=300
      - *rebid

  - id: sweep
    title: SWPA sweeps the protected quotes
    why: Fills come from several exchanges at once, each at its own price.
    steps:
      - quote: NASDAQ 1000 @ 10.00 x 200 @ 10.12
      - say: Buy 400 ZVZZT at 10.12, by SWPA.
        send: 35=D 54=1 38=400 40=2 44=10.12 59=0/3? 9400=SWPA
        as: A
      - expect: 35=8 39=2 6=10.11
      - say: Offer the shares that order A has bought, at the average price paid.
        send: 35=D 54=2 38={A.filled} 40=2 44={A.average}

  - id: directed
    title: DIRC goes to the venue named
    why: ExDestination takes a letter, and ContraBroker comes back as a name.
    steps:
      - quote: ARCA 1000 @ 10.00 x 300 @ 10.10
      - say: Buy 300 ZVZZT at 10.10, by DIRC to NYSE Arca.
        send: 35=D 54=1 38=300 40=2 44=10.10 9400=DIRC 100=P
        as: A
      - expect: 35=8 375=ARCA 39=2
      - *offer

  - id: directed-iso
    title: A Directed ISO skips the book
    why: It goes straight to its venue, even past a better price at home.
    steps:
      - contra: sell 100 @ 10.07 hidden
      - say: Buy 200 ZVZZT at 10.10, immediate or cancel, as a Directed ISO to NYSE.
        send: 35=D 54=1 38=200 40=2 44=10.10 59=3 18=f 9400=DIRC 100=N
        as: A
      - expect: 35=8 375=NYSE 39=2 6=10.10
      - *offer

  - id: post-away
    title: Post to Away, and cancel from there
    why: The order rests on another exchange and fills there. A cancel is pending until the shares are back.
    steps:
      - say: Buy 500 ZVZZT at 10.05, by ROUT, posting to Nasdaq.
        send: 35=D 54=1 38=500 40=2 44=10.05 9303=A/AD/AL 9400=ROUT? 100=Q
        as: A
      - quote: NASDAQ 1000 @ 10.00 x 200 @ 10.05
      - expect: 35=8 375=INET 32=200
      - *cancel
      - expect: 35=8 39=4 14=200
      - *rebid

  - id: reroute
    title: A Super Aggressive order leaves the book
    why: A resting order can get a routed fill, long after it was entered.
    steps:
      - say: Buy 500 ZVZZT at 10.05, Super Aggressive.
        send: 35=D 54=1 38=500 40=2 44=10.05 9303=S/SD/SL
        as: A
      - quote: ARCA 1000 @ 10.00 x 300 @ 10.05
      - expect: 35=8 375=ARCA 32=300
      - *offer

  - id: rooc
    title: ROOC for the closing auction
    why: The order names its auction in ExecInst, and can be cancelled until it leaves.
    markets: [EDGX]
    steps:
      - say: Buy 500 ZVZZT at 10.02, by ROOC for the close.
        send: 35=D 54=1 38=500 40=2 44=10.02 18=c 9400=ROOC
        as: A
      - *cancel

  - id: robb
    title: ROBB goes to the low-cost exchanges
    why: It is offered on EDGA alone.
    markets: [EDGA]
    steps:
      - quote: BYX 1000 @ 10.00 x 300 @ 10.10
      - say: Buy 300 ZVZZT at 10.10, by ROBB.
        send: 35=D 54=1 38=300 40=2 44=10.10 9400=ROBB
        as: A
      - expect: 35=8 375=BYXX 39=2
      - *offer

// Package rareloss works out how often a session loses data for good, where no run is long enough to see that.
// docs/background/rare-loss.md has the measured errors.
//
// A lost packet shows when a later one arrives. A repair then has to leave before the packet that moves the window
// past it.
//
//  1. The time that is left comes from a short run of the sender alone, so it has the bursts, the packing and the
//     rate limit. Under Poisson arrivals, a gamma distribution adds the rushes that are too rare for that run. A
//     traffic file repeats.
//  2. The time that a repair takes is followed for each receiver, try by try: the back-off, the round trip, the hold,
//     and the wait after a lost NAK or repair. A burst delays the first try, and one that has taken a repair may take
//     the next.
//  3. libzmq's repairs wait for its timer, and for further ticks if NAK lists have put others ahead of them. The
//     denser the NAKs, the fewer ticks let all repairs go.
//  4. Running out of retries is added to that, as is a gap that a repair hides under profile ns2.
//
// The load of recovery is taken as it is at the "peak": the sender's busiest 100 ms. A NAK and its repair also queue
// behind those for an earlier loss, which all who missed it ask for, so the figure is a mean over bursts of up to 20
// times their usual length.
//
// Each receiver is taken alone, although another's repair often saves it. One help is counted: where many are behind
// a long link, their NAKs spare repairs the wait for the timer. Proactive parity is left out. So is what can be lost
// only once, at the start or the end of a session. Beyond 1,000 different paths, their figures are rounded up. A
// session that can lose anything gets at least one loss in a million years. All of that errs towards more loss, but
// the figure is no proven bound.
package rareloss

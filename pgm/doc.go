// Package pgm simulates loss recovery in PGM (RFC 3208) on a multicast tree: the sender, PGM routers, repair servers
// and receivers. It does no I/O, and the same [Scenario] always gives the same [Result].
//
// A Scenario needs three things:
//   - a Tree, from package topology, with each link's delay, loss and bandwidth;
//   - [Settings], which are the protocol's rules. Take them from [Profile] and change what you need, as the zero
//     value is refused;
//   - [Traffic]: a rate, a packet size, and a duration, a number of packets or the size of a file.
//
// Without Servers the sender makes every repair. Package placement chooses some.
//
//	settings, err := pgm.Profile("local")
//	...
//	result, err := pgm.Run(ctx, pgm.Scenario{
//		Tree:     tree,
//		Settings: settings,
//		Traffic:  pgm.Traffic{RateBps: 500e3, PacketBytes: 1000, Duration: 30 * sim.Second},
//		Seed:     1,
//	})
//
// A run ends as soon as every receiver has everything, or else after [Scenario.DrainTime].
//
// The Result has each packet's makespan, which is its delay to the slowest receiver, in Packets, and their
// mean and percentiles; each receiver's figures in Receivers; the delay that applications see in App; counts of
// NAKs, repairs and bytes; and in Lost what never came, by cause. Lost data is no error of [Run], nor is reaching the
// limit on memory, so look at Lost, Unsent and CutShortAt before you trust a delay.
//
// Runs share nothing that they change, so several may go on at once.
package pgm

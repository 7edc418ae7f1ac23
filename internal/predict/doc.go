// Package predict works out what a simulation would measure, without simulating, and places repair servers by that.
// docs/background/models.md has the measured errors.
//
// It covers repair servers with unlimited retries and stores, under independent loss and a steady rate. For anything
// else it returns an error with a Reason, and no number.
//
// # Derivation
//
// An "agent" is a receiver or a repair server. A "scope" is all that one repair reaches: what is behind one link of a
// server, or under hrm its whole subgroup. A "fork" is a router in it that branches. Times are "lateness": the time
// since a packet would have come, had it not been lost. So a copy has one time all the way down. A node v gets a copy
// from its server with chance q, and misses it with z = 1 − q. Distributions are curves on a grid whose cells grow by
// 6% each.
//
// Step 1, Loss detection: A node sees a gap when a later packet or an SPM comes. It hears of nothing before the node
// above it does. Then it hears of the same packet, or loses that and waits for another. Repairs of later packets
// count, if others ask for them.
//
// Step 2, Asking: An agent's first NAK reaches the server a back-off and a round trip after that. A round trip is a
// NAK's way up and a repair's way down, each with its own delay and bandwidth. Let F(u) be the chance that it has by
// time u. The next comes a round C later: a wait and a back-off, and a round trip more if the NCF arrived. Suppose
// that a target misses each repair with chance z. Weigh each NAK by the chance that all before it failed, and their
// sum is
//
//	A(u) = F(u) + z A(u − C)
//
// The agent has brought the target nothing with chance 1 − q A(u), which is its "survival function". With upstream
// loss, a NAK also fails by being lost. If the wait for an NCF is shorter than the round trip, a round has several
// NAKs.
//
// Step 3, Free repairs: Every NAK in the scope gives v a chance. With N(u) repairs so far, v lacks the packet with
// chance z E[z^N(u)], over the cases in which its first copy was lost. That mean is the product of the agents'
// survival functions, once two things are known: on which links the first copy was lost, and at which forks the gap
// has shown. Both spread down the tree, so one pass up and one down give the product for every node. It is smooth in
// z, so a few values of z serve for all. Where a gap shows late at a fork, the agents under it are late together, so
// their mean time to react is counted at the fork.
//
// Agents under v ask for as long as v lacks the packet. The others stop when they get it, but that takes a repair
// which v missed. So such repairs are fewer by the factor z, and fewer still where they had to cross links that lead
// to v as well.
//
// Step 4, NCFs: Each repair that an agent missed came with an NCF, which it heard with chance q. The derivative of
// step 3 in z gives their number. One in the back-off puts the first NAK off by a wait, and one in a wait lengthens
// the round. Steps 1 to 4 depend on each other, and are repeated until the mean lateness changes by less than 0.3%.
//
// Step 5, Late servers: A server passes a packet on when it gets it. If that is late, its subgroup has noticed the
// gap and asked in vain: each agent is somewhere in a round, and NAKs on their way bring repairs that nobody needs.
// So steps 2 to 4 are solved for the packets on time and for three classes of late ones. A server's own lateness
// comes from the scope above.
//
// Step 6, The last receiver: Step 3 gives each node's distribution, and so the rate at which a packet that is held up
// at a link gets across. Let G_v(s) be the chance that all under v meet a deadline, if v gets the packet at s. For a
// receiver it is 1 or 0. For a server it is its subgroup's distribution, in the class of s. For a fork it is the
// product over its children c:
//
//	G_v(s) = Π [ (1 − p) G_c(s) + p E G_c(the time at which the packet gets across) ]
//
// where p is the loss on the way to c. At the sender, G(0) for each deadline is the distribution of the makespan. The
// product takes losses for independent, but two under one fork wait for the same repairs. So for first copies it is
// corrected by the chance that both still wait, which is step 3 again for the z of the pair. The scopes of a server
// share its wait for a later packet.
//
// Step 7, Traffic: Step 2 with z = 1 counts the NAKs. Each costs its own way up, and an NCF and a repair on every
// link that they reach.
//
// It leaves out the time spent in queues. It also takes later packets' lateness as independent of this one's. On
// trees of over 20,000 nodes, it uses cells that grow by 14%, two late classes and two repetitions. On generated
// trees of 5,000 nodes, that raises the predicted mean by about 1.5%.
//
// # Placing
//
// It looks for the least predicted mean, p99 or traffic. Servers that keep the prediction within its limits come
// before any that do not. If it finds none, as with too few on a large tree, it gives the servers and the reason, and
// no figure.
//
//  1. It guesses. From the leaves up, it places the servers without which a link would be too busy. The rest go where
//     they most lower a soft maximum: the sum over the receivers of the mean of exp(θ × delay), which is a product
//     over sections.
//  2. It tries adding and removing each server, pairs the best of each into moves, and makes those that help. It does
//     that from up to four guesses.
//
// The moves are judged on a coarser grid, with a stand-in for each server's lateness. A subtree's answer then depends
// only on the servers in it, and is kept, so a move costs only the scopes on its way to the sender. The work is
// limited by a count and not by a clock, at about three seconds, so the answer is the same on any run. On the largest
// trees that leaves little more than the first guess. The figures that come with the answer are the full
// prediction's.
package predict

// Package infer turns the captures of a session into a network and a config, and checks them by simulation.
//
// Losses. Receivers that lose the same packets share a link (Caceres, Duffield, Horowitz and Towsley, 1999). Each
// link's loss is the most likely one, given for each packet and receiver the odds that it was lost. A subscriber's
// file or a NAK settles them. Without either, a receiver may have lost the packet and been silenced. If the first NAK
// came a time T after the packet that showed the gap, the chance of that is 1 - T / back-off, whatever the distance.
// It is raised for the earlier gaps that OpenPGM asks for first, and for NAKs that get lost.
//
// Drops by a capture show at the publisher as gaps in its own numbers, and at a subscriber as gaps that nobody asked
// for. Their share is part of the odds. Where a capture has dropped everything for a while, that time is left out.
//
// The shape starts as a binary tree that joins those which lose most together. Links are then added and taken out for
// as long as that pays. An inner link has to earn a log-likelihood of 3, plus the logarithm of the pairs of
// receivers, times the burst length. Packets of which the same was seen count as one. If there are still over 8
// million / receivers, blocks from all over the session are taken until there are so many, and the output says so;
// the shape uses a quarter of that.
//
// Intervals come from Fisher's information, on the arcsine of the root of the loss. They are widened for bursts, and
// for an error of 4% in the back-off and 30% in those earlier gaps. A link gets a burst length if its losses follow
// each other clearly more often than by chance.
//
// Delays. One way is half the round trip. With both captures, the offset of the clocks cancels and their drift is
// fitted. With the publisher's alone, it is the shortest wait for a NAK, less the shortest back-off to expect. Where
// a receiver has so many gaps that it asks for none early, the longest waits serve instead, if the back-off is the
// usual 50 ms or is given.
//
// Settings. ZeroMQ's framing, or its pace of repairs, gives the profile zeromq, and anything else openpgm. The
// trailing edge gives the window. The waits for first and for repeated NAKs give the back-off and the wait for data.
// A receiver that is silent for too long at the start or the end joins late or leaves, and one that loses and never
// asks is passive.
package infer

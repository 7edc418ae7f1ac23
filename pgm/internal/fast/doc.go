// Package fast drives the same roles as package plain, to the same result, with few events. Every shortcut of the
// simulator is here, each beside the reason why it is exact:
//
//   - A packet crosses a whole subgroup at once (down.go).
//   - Links with the same bandwidths and queue limits on the way to them are one class, which is timed once. A link
//     is set apart only where and while it differs: after a loss, in an outage, or with a full queue (downstream).
//   - Losses are drawn as bits, eight at a time where the processor has AVX2, and a burst names its next spell
//     (internal/base/lossdraw).
//   - A receiver takes a packet when it is sent, stamped with its time of arrival, and most of its timers get no
//     event (ahead.go).
//   - A role is spared the packets that it would ignore, and takes a short way with an NCF that only puts off a wait
//     (dispatch.go).
//   - Only a member that joins, leaves or meets a failure keeps to the clock, and only around that instant
//     (clocked.go).
//   - Between its losses a receiver is batched, and gets a whole run of packets by arithmetic (batch.go).
//   - A NAK has one event, at the time when it is due at its server (climb.go).
//   - An NCF waits at a router until that next has something to do (servers.go).
//   - A tree of 1,000 nodes or more is cut at its repair servers into zones, which run in turn and on all cores
//     (regions.go, spms.go).
package fast

// Package cure finds the least change that rids a run of a finding. It guesses nothing: it runs each change.
//
// A verdict's "worst run" is the one that lost most to its cause, or else the slowest. That run is made again, on its
// own seed, with one change at a generous value. If the change saves a good part or uncovers another cause, the next
// goes on top, up to six. Once a set of changes works, those that it does not need are dropped, and each value is
// brought down to the smallest of its steps that still works. Sizes, counts and times rise in steps such as 20, 50
// and 100. A rate limit or a reader gets 1.25, 2 or more times what the traffic needs, and traffic is cut to 0.9, 0.7
// or less of what fits. A value between two steps may do too.
//
// The work is bounded by a count, so that the bytes are the same however the campaign ran. A run is dropped once it
// has had ten times the events of the unchanged one. A method that takes time is not asked again.
package cure

// Package hugeheap, imported for its effect, has Linux back the start of the heap
// with huge pages. A short run otherwise takes some 700 page faults there, which
// in a virtual machine cost more than the simulation.
package hugeheap

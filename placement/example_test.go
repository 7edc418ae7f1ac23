package placement_test

import (
	"fmt"
	"log"

	"pgmsim/placement"
	"pgmsim/topology"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// Each link takes 10 ms and two lose half of the packets, which leave 20 ms apart. A server belongs between those two.
func Example() {
	const network = `from,to,delay_ms,loss
sender,a,10,0.5
a,b,10,0.5
b,receiver,10,0
`
	graph := must(topology.Parse("network.csv", []byte(network), topology.ReadOptions{}))
	tree := must(graph.Tree(topology.TreeOptions{}))
	model := placement.NewModel(tree, 20)

	for count := 1; count <= 2; count++ {
		servers := must(model.Place(placement.Request{Method: placement.Optimal, Servers: count}))
		makespanMs, _ := model.MakespanMs(servers)
		for _, v := range servers {
			fmt.Print(tree.ID(v), " ")
		}
		fmt.Printf("-> %g ms\n", makespanMs)
	}
	// Output:
	// sender -> 300 ms
	// sender a -> 100 ms
}

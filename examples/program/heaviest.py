"""Put the servers where most losses can be repaired: receivers below, times the loss below."""
import json, sys

problem = json.load(sys.stdin)
nodes = {node["id"]: node for node in problem["nodes"]}
below, score = {}, {}
for node in reversed(problem["nodes"]):  # children before their parents
    below[node["id"]] = node["receiver"] + sum(below[child] for child in node["children"])
    score[node["id"]] = sum(below[child] * nodes[child]["loss"] for child in node["children"])
print(*sorted(problem["candidates"], key=score.get, reverse=True)[:problem["choose"]], sep="\n")

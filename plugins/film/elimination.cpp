#include "film/elimination.h"

#include <algorithm>

namespace whorl::film {
namespace {

using Graph = std::vector<std::vector<int>>;

/// Nodes that are eliminated together, and the later nodes that they are coupled to.
struct Supernode {
  std::vector<int> pivots;
  std::vector<int> boundary;
  std::vector<int> children{};
};

Graph graph_of(int node_count, int first_free, const std::vector<std::pair<int, int>>& links) {
  Graph graph(node_count);
  for (const auto& [a, b] : links) {
    if (std::min(a, b) < first_free) continue;
    graph[a].push_back(b);
    graph[b].push_back(a);
  }
  for (std::vector<int>& neighbours : graph) {
    std::ranges::sort(neighbours);
    neighbours.erase(std::unique(neighbours.begin(), neighbours.end()), neighbours.end());
  }
  return graph;
}

/// Minimum degree ordering: eliminate the node with the fewest neighbours, join those neighbours to each other, and
/// repeat. A neighbour that has no others goes with it (mass elimination).
std::vector<Supernode> eliminate_by_least_degree(Graph graph, int first_free) {
  const int count = static_cast<int>(graph.size());
  Graph by_degree(count + 1);  // may hold stale entries, which are skipped
  for (int node = count - 1; node >= first_free; --node) by_degree[graph[node].size()].push_back(node);
  std::vector<char> done(count, 0);
  std::vector<int> near(count, -1);  // the last eliminated node that each is, or is a neighbour of
  std::vector<Supernode> supernodes;
  std::vector<int> merged(count);
  for (size_t degree = 0, left = count - first_free; left > 0;) {
    if (by_degree[degree].empty()) {
      ++degree;
      continue;
    }
    const int node = by_degree[degree].back();
    by_degree[degree].pop_back();
    if (done[node] != 0 || graph[node].size() != degree) continue;
    Supernode& own = supernodes.emplace_back(Supernode{{node}, {}});
    near[node] = node;
    for (const int other : graph[node]) near[other] = node;
    for (const int other : graph[node]) {
      const bool is_enclosed = std::ranges::all_of(graph[other], [&](int third) { return near[third] == node; });
      (is_enclosed ? own.pivots : own.boundary).push_back(other);
    }
    for (const int pivot : own.pivots) done[pivot] = 1;
    left -= own.pivots.size();
    for (const int other : own.boundary) {
      auto end = std::ranges::set_union(graph[other], own.boundary, merged.begin()).out;
      end = std::remove_if(merged.begin(), end, [&](int third) { return done[third] != 0 || third == other; });
      graph[other].assign(merged.begin(), end);
      by_degree[graph[other].size()].push_back(other);
      degree = std::min(degree, graph[other].size());
    }
  }
  return supernodes;
}

/// Makes each supernode a child of the first that eliminates a node of its boundary, and returns those without one. A
/// small front costs more to set up than to compute, so a child joins its parent if that stores few more zeros.
std::vector<int> amalgamate(std::vector<Supernode>& supernodes, int node_count) {
  constexpr size_t most_zeros = 24;
  std::vector<int> holder(node_count);
  for (int k = 0; k < std::ssize(supernodes); ++k) {
    for (const int node : supernodes[k].pivots) holder[node] = k;
  }
  std::vector<int> roots;
  for (int k = 0; k < std::ssize(supernodes); ++k) {
    Supernode& own = supernodes[k];
    std::vector<int> children = std::exchange(own.children, {});
    std::ranges::stable_sort(children, std::greater(), [&](int child) { return supernodes[child].boundary.size(); });
    for (const int index : children) {
      const Supernode& child = supernodes[index];
      if (child.pivots.size() * (own.pivots.size() + own.boundary.size() - child.boundary.size()) > most_zeros) {
        own.children.push_back(index);
        continue;
      }
      own.pivots.insert(own.pivots.begin(), child.pivots.begin(), child.pivots.end());
      own.children.insert(own.children.end(), child.children.begin(), child.children.end());
    }
    if (own.boundary.empty())
      roots.push_back(k);
    else
      supernodes[holder[std::ranges::min(own.boundary, {}, [&](int node) { return holder[node]; })]].children.push_back(
          k);
  }
  return roots;
}

/// Each comes directly after its descendants.
std::vector<int> postorder(const std::vector<Supernode>& supernodes, std::vector<int> pending) {
  std::vector<int> order;
  while (!pending.empty()) {
    order.push_back(pending.back());
    pending.pop_back();
    pending.insert(pending.end(), supernodes[order.back()].children.begin(), supernodes[order.back()].children.end());
  }
  std::ranges::reverse(order);
  return order;
}

}  // namespace

Elimination::Elimination(int nodes_in_all, int first_free, const std::vector<std::pair<int, int>>& links)
    : node_count(nodes_in_all) {
  std::vector<Supernode> supernodes = eliminate_by_least_degree(graph_of(node_count, first_free, links), first_free);
  const std::vector<int> order = postorder(supernodes, amalgamate(supernodes, node_count));
  std::vector<int> step(node_count, -1);
  int steps = 0;
  for (const int k : order) {
    for (const int node : supernodes[k].pivots) step[node] = steps++;
  }
  Graph links_at(node_count);  // by the end that is eliminated first
  for (int link = 0; link < std::ssize(links); ++link) {
    const auto [a, b] = links[link];
    if (std::min(a, b) >= first_free) links_at[step[a] < step[b] ? a : b].push_back(link);
  }

  std::vector<int> row_of(node_count);
  std::vector<int> front_of(supernodes.size());
  for (const int k : order) {
    auto& [pivots, boundary, children] = supernodes[k];
    std::ranges::sort(boundary, {}, [&](int node) { return step[node]; });
    const auto first_row = static_cast<int>(nodes.size());
    nodes.insert(nodes.end(), pivots.begin(), pivots.end());
    nodes.insert(nodes.end(), boundary.begin(), boundary.end());
    for (int row = first_row; row < std::ssize(nodes); ++row) row_of[nodes[row]] = row - first_row;
    nodes.resize((nodes.size() + row_step - 1) / row_step * row_step, 0);
    parent_rows.resize(nodes.size());
    for (const int child : children) {
      const Front& from = fronts[front_of[child]];
      for (int i = from.first_row + from.pivots; i < from.first_row + from.pivots + from.boundary; ++i)
        parent_rows[i] = row_of[nodes[i]];
    }
    for (const int node : pivots) {
      for (const int link : links_at[node])
        entries.push_back({link, row_of[links[link].first], row_of[links[link].second]});
    }
    const int rows = static_cast<int>(nodes.size()) - first_row;
    front_of[k] = static_cast<int>(fronts.size());
    fronts.push_back({static_cast<int>(pivots.size()), static_cast<int>(boundary.size()), rows,
                      static_cast<int>(children.size()), first_row, static_cast<int>(entries.size()), factor_count});
    factor_count += pivots.size() * rows;
    most_rows = std::max(most_rows, rows);
  }
}

}  // namespace whorl::film

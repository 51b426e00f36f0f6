// Boost's r_c_shortest_paths as a bi-objective A*: labels are ordered by their best completions,
// and pruned by the routes found so far. benchmarks/boost_search.py builds and calls it.
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/r_c_shortest_paths.hpp>
#include <chrono>
#include <cstdint>

using Costs = std::pair<int64_t, int64_t>;
using Clock = std::chrono::steady_clock;
using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property,
                                    boost::property<boost::edge_index_t, int>>;

struct Query {
    const int64_t *first, *second, *first_bound, *second_bound;
    size_t target, most_routes;
    int64_t most_second;
    Clock::time_point deadline;
    std::vector<Costs> found;
    bool late = false;
    long steps = 0;
};

struct Visitor : boost::default_r_c_shortest_paths_visitor {
    Query* query;

    template <class Label> void on_label_popped(const Label& label, const Graph&) {
        Costs costs = label.cumulated_resource_consumption;
        if (label.resident_vertex == query->target && costs.second <= query->most_second) {
            query->found.push_back(costs);
            query->most_second = costs.second - 1;
        }
    }
    template <class Queue> bool on_enter_loop(const Queue&, const Graph&) {
        if (++query->steps % 1024 == 0) query->late = Clock::now() > query->deadline;
        return !query->late && query->found.size() < query->most_routes;
    }
};

extern "C" Graph* new_graph(int64_t nodes, int64_t arcs, const int64_t* tail, const int64_t* head) {
    auto* graph = new Graph(nodes);
    for (int arc = 0; arc < arcs; ++arc) add_edge(tail[arc], head[arc], arc, *graph);
    return graph;
}

// Writes (first, second) pairs to `out`. Gives their number, or -1 where time ran out.
extern "C" int64_t search(const Graph* graph, const int64_t* first, const int64_t* second,
                          const int64_t* first_bound, const int64_t* second_bound, int64_t source,
                          int64_t target, int64_t most_second, int64_t most_routes, int64_t seconds,
                          int64_t* out) {
    Query query{first, second, first_bound, second_bound, size_t(target), size_t(most_routes),
                most_second, Clock::now() + std::chrono::seconds(seconds)};
    auto extend = [&](const Graph& g, Costs& next, const Costs& old, Graph::edge_descriptor edge) {
        auto tail = boost::source(edge, g), head = boost::target(edge, g);
        int arc = get(boost::edge_index, g, edge);
        next = {old.first + first[arc] + first_bound[head] - first_bound[tail],
                old.second + second[arc] + second_bound[head] - second_bound[tail]};
        return next.second <= query.most_second;
    };
    auto dominates = [](const Costs& a, const Costs& b) {
        return a.first <= b.first && a.second <= b.second;
    };
    std::vector<std::vector<Graph::edge_descriptor>> paths;
    std::vector<Costs> costs;
    r_c_shortest_paths(*graph, get(boost::vertex_index, *graph), get(boost::edge_index, *graph),
                       source, target, paths, costs, Costs{first_bound[source], second_bound[source]},
                       extend, dominates, boost::default_r_c_shortest_paths_allocator(),
                       Visitor{{}, &query});
    for (auto [a, b] : query.found) *out++ = a, *out++ = b;
    return query.late ? -1 : query.found.size();
}

// Choosing edges by their local gains.
#pragma once

#include "updates/local.hpp"

namespace fjsway {

// So many nodes that would gain most at one end of the link, as if none had that edge yet.
std::vector<Node> best_ends(Context& context, const LocalUpdater& local, Link link,
                            Node Link::* end, Node count);

// Lazy greedy: the positions of up to `count` links in the order taken, with their gains, which are
// above `floor`. A link is taken only if it makes a new edge or removes one. Each choice is
// among so many `trials` at most.
std::vector<std::pair<std::size_t, double>> choose_links(Context& context, LocalUpdater& local,
                                                         std::span<const Link> links,
                                                         std::size_t count, double floor,
                                                         std::size_t trials);

// The estimate of each, or −∞ for a link that cannot be taken.
Vector link_estimates(Context& context, const LocalUpdater& local, std::span<const Link> links);

}  // namespace fjsway

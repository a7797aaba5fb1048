#include "task/electorate.hpp"

#include <algorithm>
#include <numeric>
#include <span>
#include <stdexcept>

#include "task/knapsack.hpp"

namespace fjsway {
namespace {

struct Bloc {
  double opinion, votes;
};

// A weighted quickselect, from the highest opinion.
double reaching(std::span<Bloc> blocs, double quota) {
  while (!blocs.empty()) {
    const std::size_t middle = blocs.size() / 2;
    std::nth_element(blocs.begin(), blocs.begin() + middle, blocs.end(),
                     [](const Bloc& a, const Bloc& b) { return a.opinion > b.opinion; });
    double above = 0;
    for (const Bloc& bloc : blocs.first(middle)) above += bloc.votes;
    if (above >= quota) {
      blocs = blocs.first(middle);
    } else if ((quota -= above + blocs[middle].votes) > 0) {
      blocs = blocs.subspan(middle + 1);
    } else {
      return blocs[middle].opinion;
    }
  }
  return -kInfinity;
}

}  // namespace

Electorate::Electorate(Vector votes, Buffer<Node> district_of, Rule rule)
    : votes_(std::move(votes)),
      district_(std::move(district_of)),
      rule_(std::move(rule)),
      first_(districts() + 1),
      unit_(districts()) {
  const auto require = [](bool sound) {
    if (!sound) throw std::invalid_argument("the rule of the vote does not fit the voters");
  };
  require(districts() > 0 && rule_.quotas.size() == rule_.seats.size());
  for (Node u = 0; u < size(); ++u) {
    require(district(u) >= 0 && district(u) < districts());
    first_[district(u) + 1] += votes_[u] > 0, unit_[district(u)] += votes_[u];
    uniform_ &= votes_[u] == 0 || votes_[u] == 1;
  }
  for (Node k = 0; k < districts(); ++k) unit_[k] = unit_[k] > 0 ? first_[k + 1] / unit_[k] : 1;
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  require(!uniform_ || (deciding_place() >= 0 && deciding_place() < voters()));
  require(rule_.quantile >= 0 && rule_.quantile <= 1);
}

double Electorate::seats_lacking(const Vector& shortfalls) const {
  double lacking = rule_.seats_needed;
  for (Node k = 0; k < districts(); ++k) lacking -= shortfalls[k] <= 0 ? rule_.seats[k] : 0;
  return lacking;
}

double Electorate::shortfall(const Vector& opinions) const {
  const Vector missing = shortfalls_if([&](Node u) { return opinions[u] > cutoff(); });
  if (districts() == 1) return missing[0];
  std::vector<Purchase> lost;
  for (Node k = 0; k < districts(); ++k) {
    if (missing[k] > 0) lost.push_back({rule_.seats[k], missing[k]});
  }
  return fill_knapsack(lost, seats_lacking(missing));
}

Vector Electorate::deciding_opinions(const Vector& opinions) const {
  RawBuffer<Bloc> blocs(voters());
  std::vector<Node> next = first_;
  for (Node u = 0; u < size(); ++u) {
    if (votes_[u] > 0) blocs[next[district(u)]++] = {opinions[u], votes_[u]};
  }
  Vector found(districts());
  for (Node k = 0; k < districts(); ++k)
    found[k] = reaching({blocs.data() + first_[k], blocs.data() + next[k]}, rule_.quotas[k]);
  return found;
}

double Electorate::deciding(const Vector& by_district) const {
  std::vector<Bloc> blocs;
  for (Node k = 0; k < districts(); ++k) blocs.push_back({by_district[k], rule_.seats[k]});
  return reaching(blocs, rule_.seats_needed);
}

}  // namespace fjsway

// Opinions that follow a change at one node by a local push.
#pragma once

#include "search/parameters.hpp"
#include "search/solution.hpp"
#include "search/tally.hpp"

namespace fjsway::search {

// Opinions are kept in single precision, as distances from a centre in units of the task's spread.
// A push stops where the change is small, and an adjoint prices what it has left untold.
class Field {
 public:
  // The centre is the opinion that the goal's votes must pass. A push gives up where it would take
  // more than `move_work`. `choosing` is as for a `Tally`. `refresh` must come first.
  Field(const Task& task, const Parameters& parameters, const Solution& from, const Vector& before,
        bool choosing, double move_work);

  // Sets the width of the band round the centre in which a vote rises, and brings everything up to
  // date.
  void refresh(float width);

  const Roles& roles() const { return roles_; }
  Vector opinions() const;
  double heard(Node u) const { return centre_ + unit_ * cells_[u].heard; }
  Tally& tally() { return tally_; }
  const Tally& tally() const { return tally_; }
  double work() const { return work_; }  // in matrix entries visited

  // The smoothed votes that the role would win. Either `keep` or `drop` must follow.
  float attempt(Node u, Role role);
  void keep();
  void drop();

 private:
  struct Cell {
    float own, slope, heard;
    float downstream;  // smoothed votes among the others, for each unit that this opinion rises
    float limit;       // on a change that is not pushed
    float news;        // the change in `heard` that the attempt has brought
    float untold;      // the change in the opinion that it has not passed on
    bool voter, touched, queued;

    float opinion() const { return own + slope * heard; }
  };

  float share(Node e) const {
    return static_cast<float>(in_.weight_at(e)) * to_others_[in_.column[e]];
  }
  float weight(Node u) const {
    return electorate_.uniform() ? cells_[u].voter : static_cast<float>(electorate_.weight(u));
  }
  void set_line(Node u, Role role);
  float smoothed(float opinion) const;
  void spread();

  const Task& task_;
  const Electorate& electorate_ = task_.goal.electorate();
  const Parameters& parameters_;
  const Rows& in_;
  const double unit_, centre_;
  const std::size_t most_entries_;
  double work_ = 0;
  float sharpness_ = 0;
  Roles roles_;
  std::vector<Cell> cells_;
  Buffer<float> to_others_;  // turns a weight into a share of the listener's ear
  Buffer<float> bulk_;       // by how much a node's change must pass the tolerance to be pushed
  Buffer<float> owed_;       // kept changes that the listeners have yet to hear
  Buffer<float> scratch_;
  Tally tally_;

  // The attempt.
  Node node_ = 0;
  Role role_ = kPlain;
  Cell before_{};
  std::vector<Node> touched_, queue_;
  std::size_t touched_count_ = 0;
};

}  // namespace fjsway::search

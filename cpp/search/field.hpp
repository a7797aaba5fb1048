// Opinions that follow a change at one node by a local push.
#pragma once

#include "search/solution.hpp"

namespace fjsway::search {

// Opinions are kept in single precision, as distances from a centre in units of the task's spread.
// A push stops where the change is small, and an adjoint prices what it has left untold.
class Field {
 public:
  // What all fields of a task share: each node's listeners, and the share that it has of their ear.
  struct Wiring {
    struct Ear {
      Node listener;
      float share;
    };
    explicit Wiring(const Task& task);

    std::vector<Ear> ears;  // in the order of graph.in()
    Buffer<float> bulk;     // by how much a node's change must pass the tolerance to be pushed
    double unit;
  };

  Field(const Task& task, const Wiring& wiring);

  void load(const Roles& roles, const Vector& opinions, double centre);
  // Sets the width of the band round the centre in which a vote rises, and brings everything up to
  // date.
  void refresh(float width);

  const Roles& roles() const { return roles_; }
  Vector opinions() const;
  double heard(Node u) const { return centre_ + wiring_.unit * cells_[u].heard; }
  // How far what the node hears has moved since its last attempt, in widths.
  float stirred(Node u) const { return stirred_[u]; }
  Node votes() const { return votes_; }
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

  void set_line(Node u, Role role);
  float smoothed(float opinion) const;
  void spread(std::size_t most_pushes);
  void take_news(Cell& cell);

  const Task& task_;
  const Wiring& wiring_;
  const Node* const start_;
  double centre_ = 0, work_ = 0;
  float sharpness_ = 0;
  Roles roles_;
  std::vector<Cell> cells_;
  Buffer<float> owed_;  // kept changes that the listeners have yet to hear
  Buffer<float> stirred_, scratch_;
  Node votes_ = 0;

  // The attempt.
  Node node_ = 0;
  Role role_ = kPlain;
  Cell before_{};
  std::vector<Node> touched_, queue_;
  std::size_t touched_count_ = 0;
};

}  // namespace fjsway::search

#include "tree/priced.hpp"

#include <algorithm>
#include <deque>

namespace fjsway::tree {
namespace {

class PricedPass {
 public:
  PricedPass(Context& context, const Layout& layout, Price price, std::size_t width, bool hopeful,
             Allowance& allowance)
      : meter_(context, allowance),
        layout_(layout),
        price_(price),
        width_(width),
        hopeful_(hopeful),
        max_bytes_(allowance.bytes) {}

  Profit run() {
    for (std::size_t i = 0; i < layout_.size(); ++i) {
      const Layout::Entry& step = layout_[i];
      if (step.kind == Step::Kind::start) {
        starts_.push_back(stack_.size());
        stack_.push_back({0, 0, {}});
        continue;
      }
      builder_.begin(price_.vote * step.swing);
      std::size_t work = step.kind == Step::Kind::settle ? settle(i) : merge();
      work += builder_.thin(width_, price_.vote, hopeful_);
      meter_.spend(3 * work + 30);

      const auto front = builder_.front();
      stack_.resize(starts_.back());
      stack_.insert(stack_.end(), front.begin(), front.end());
      if (!hopeful_) {
        for (const Entry& entry : front) origins_.push_back(entry.origin);
        sizes_.push_back(static_cast<std::uint32_t>(front.size()));
      }
      const std::size_t held = sizeof(Origin) * origins_.size() + 4 * sizes_.size();
      if (held + sizeof(Entry) * stack_.size() > max_bytes_) throw TooLarge("memory");
    }
    return stack_[0].profit;
  }

  // The choices behind the profit that `run` returned.
  Mask trace() const {
    Mask choices(layout_.size(), 0);
    std::vector<std::uint16_t> targets{0};
    std::size_t begin = origins_.size(), fronts = sizes_.size();
    for (std::size_t i = layout_.size(); i-- > 0;) {
      const std::size_t target = targets.back();
      targets.pop_back();
      if (layout_[i].kind == Step::Kind::start) continue;
      begin -= sizes_[--fronts];
      const Origin origin = origins_[begin + target];
      if (layout_[i].kind == Step::Kind::merge) {
        targets.push_back(origin.first);
      } else {
        choices[i] = static_cast<std::uint8_t>(origin.first);
      }
      targets.push_back(origin.second);
    }
    return choices;
  }

 private:
  static Origin origin_of(std::size_t first, std::size_t second) {
    return {static_cast<std::uint16_t>(first), static_cast<std::uint16_t>(second)};
  }

  std::size_t settle(std::size_t step) {
    const auto sum = std::span(stack_).subspan(starts_.back());
    const auto choices = layout_.choices(step);
    const double cutoff = hopeful_ ? layout_[step].possible : layout_[step].sure;
    const double weight = layout_[step].weight;
    std::size_t work = 0;
    for (std::size_t c = 0; c < choices.size(); ++c) {
      const Choice choice = choices[c];
      const auto add = [&](std::size_t from, std::size_t to, Node votes) {
        const Profit gain = price_.profit(votes, choice.cost);
        work += builder_.add(from, to, [&](std::size_t k) {
          return Entry{weight * choice.opinion(sum[k].opinion), sum[k].profit + gain,
                       origin_of(c, k)};
        });
      };
      const std::size_t end = choice.slope == 0 ? 1 : sum.size();
      std::size_t against = 0;
      while (against < end && !(choice.opinion(sum[against].opinion) > cutoff)) ++against;
      add(0, against, 0);
      add(against, end, 1);
    }
    return work;
  }

  std::size_t merge() {
    const std::size_t middle = starts_.back();
    starts_.pop_back();
    const auto a = std::span(stack_).first(middle).subspan(starts_.back());
    const auto b = std::span(stack_).subspan(middle);
    const auto pair = [&](std::size_t i, std::size_t j) {
      return Entry{a[i].opinion + b[j].opinion, a[i].profit + b[j].profit, origin_of(i, j)};
    };
    std::size_t work = 0;
    for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
      work += a.size() <= b.size()
                  ? builder_.add(0, b.size(), [&](std::size_t k) { return pair(i, k); })
                  : builder_.add(0, a.size(), [&](std::size_t k) { return pair(k, i); });
    }
    return work;
  }

  Meter meter_;
  const Layout& layout_;
  const Price price_;
  const std::size_t width_;
  const bool hopeful_;
  const std::size_t max_bytes_;
  FrontBuilder builder_;
  std::vector<Entry> stack_;  // fronts, end to end
  std::vector<std::size_t> starts_;
  std::deque<Origin> origins_;  // of every front so far; a deque grows without a second copy
  std::vector<std::uint32_t> sizes_;
};

}  // namespace

Plan profitable_plan(Context& context, const Layout& layout, Price price, std::size_t width,
                     Allowance& allowance) {
  PricedPass pass(context, layout, price, width, /*hopeful=*/false, allowance);
  pass.run();
  return layout.evaluate(pass.trace());
}

Profit profit_bound(Context& context, const Layout& layout, Price price, std::size_t width,
                    Allowance& allowance) {
  return PricedPass(context, layout, price, width, /*hopeful=*/true, allowance).run();
}

}  // namespace fjsway::tree

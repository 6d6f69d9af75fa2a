// Plans a supply chain from C++: which plant serves which customer through which depot, and what capacity is worth.
#include <iostream>
#include <planbound.hpp>
#include <string>
#include <vector>

enum Axis : std::uint32_t { plant, depot, customer };

int main() {
    const std::vector<std::string> names[] = {{"Lyon", "Turin"}, {"Basel", "Milan"}, {"Bern", "Graz", "Nice"}};
    const std::vector<double> inbound = {4, 6,  //
                                         7, 2};
    const std::vector<double> outbound = {1, 7, 6,  //
                                          4, 5, 3};

    planbound::Transport model({names[plant].size(), names[depot].size(), names[customer].size()});
    model.table({plant, depot}).cost(inbound);
    model.table({depot, customer}).cost(outbound);
    planbound::Table &plants = model.table({plant}).upper({70, 40});
    model.table({depot}).upper({60, 60});
    model.table({customer}).exactly({30, 25, 35});

    planbound::Options options;
    options.progress = [](const planbound::Progress &now) {
        if (now.seconds > 1) std::clog << "\rbound " << now.bound << " after " << now.seconds << " s  ";
        return now.seconds > 60;  // true cancels
    };
    const planbound::Result plan = planbound::transport_solve(model, options);
    if (!plan) {
        std::cerr << "no plan: " << plan.message() << '\n';
        return 1;
    }

    std::cout << "cost " << plan.objective() << (plan.optimal() ? ", optimal\n" : "\n");
    for (std::size_t row = 0; row < plan.indices().size(); ++row) {
        const auto route = plan.indices()[row];
        std::cout << "  " << names[plant][route[plant]] << " -> " << names[depot][route[depot]] << " -> "
                  << names[customer][route[customer]] << ": " << plan.values()[row] << '\n';
    }
    const auto prices = model.prices(plan, plants);
    for (std::size_t at = 0; at < prices.size(); ++at) {
        if (prices[at] < 0) std::cout << "one more unit at " << names[plant][at] << " saves " << -prices[at] << '\n';
    }

    plants.upper({45, 40});
    options.start = &plan;
    const planbound::Result cut = planbound::transport_solve(model, options);
    std::cout << "with Lyon cut to 45: " << cut.message() << '\n';
    for (const planbound::Conflict &bound : cut.conflicts()) {
        if (bound.group == plants.index()) std::cout << "  " << names[plant][bound.cell] << " is full\n";
    }
    return cut.status() == planbound::Status::infeasible ? 0 : 1;
}

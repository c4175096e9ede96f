/* Repairs two faults in the Gaussian network of size 6, and follows one node back to the source.
 *
 *   repaircert export gaussian-pinwheel --to c --prefix repair -o repair.h
 *   cc -std=c99 -I. examples/broadcast.c -o broadcast && ./broadcast
 */
#include <inttypes.h>
#include <stdio.h>

#include "repair.h"

static void show(const char *before, repair_node node) {
    printf("%s(%" PRId64 ",%" PRId64 ")", before, node.x, node.y);
}

static int refuse(repair_status status) {
    fprintf(stderr, "error: %s\n", repair_message(status));
    return 1;
}

int main(void) {
    const repair_node faults[] = {{2, 0}, {0, 3}};
    repair_plan plan;
    repair_status status = repair_select(6, faults, 2, &plan);
    if (status != REPAIR_OK) return refuse(status);

    printf("%s: %d components, depth at most %" PRId64 "\n", plan.row, plan.components, plan.depth_bound);
    for (int i = 0; i < plan.edge_count; i++) {
        show("edge ", plan.edges[i].outside);
        show(" -> ", plan.edges[i].entry);
        printf("\n");
    }

    repair_node node = {5, 0};
    show("path ", node);
    while (node.x != 0 || node.y != 0) {
        status = repair_parent(&plan, node, &node);
        if (status != REPAIR_OK) return refuse(status);
        show(" <- ", node);
    }
    printf("\n");
    return 0;
}

/* Reads lines of "n count x y ... nodes x y ...", and prints each plan and the nodes' parents. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "repair.h"

static int64_t number(void) {
    int64_t value;
    if (scanf("%" SCNd64, &value) != 1) exit(0);
    return value;
}

static repair_node read_node(void) {
    repair_node node;
    node.x = number();
    node.y = number();
    return node;
}

static void show(repair_node node) {
    printf(" %" PRId64 " %" PRId64, node.x, node.y);
}

int main(void) {
    repair_node faults[8] = {{0, 0}}, parent;
    repair_plan plan;
    if (repair_select(REPAIR_MIN_N, faults, 0, NULL) != REPAIR_NULL_POINTER) return 1;
    if (repair_select(REPAIR_MIN_N, NULL, 1, &plan) != REPAIR_NULL_POINTER) return 1;
    if (repair_parent(NULL, faults[0], &parent) != REPAIR_NULL_POINTER) return 1;
    if (repair_parent(&plan, faults[0], NULL) != REPAIR_NULL_POINTER) return 1;
    for (;;) {
        const int64_t n = number();
        const int count = (int)number();
        for (int i = 0; i < count; i++) faults[i] = read_node();
        repair_status status = repair_select(n, faults, count, &plan);
        if (status == REPAIR_OK) {
            for (const char *c = plan.row; *c; c++) printf("%02x", (unsigned char)*c);
            printf(" %u %d %" PRId64, plan.tree, plan.components, plan.depth_bound);
            for (int i = 0; i < plan.edge_count; i++) {
                show(plan.edges[i].outside);
                show(plan.edges[i].entry);
            }
        } else {
            printf("%s", repair_message(status));
        }
        for (int64_t left = number(); left > 0; left--) {
            status = repair_parent(&plan, read_node(), &parent);
            printf(" |");
            if (status == REPAIR_OK) show(parent);
            else printf(" %s", repair_message(status));
        }
        printf("\n");
    }
}

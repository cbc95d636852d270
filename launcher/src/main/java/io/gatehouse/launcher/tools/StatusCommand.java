package io.gatehouse.launcher.tools;

import io.gatehouse.ejb.configuration.Revisions;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.home.StateOptions;
import io.gatehouse.persistence.nodes.NodeStore;
import io.gatehouse.persistence.users.UserDirectory;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code gatehouse status}. */
@Command(
        name = "status",
        description =
                "Shows the nodes, as they report to the database. Exit code 1 if none runs, or one refuses its configuration.")
public final class StatusCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    JsonOption json;

    @Mixin
    StateOptions state;

    public StatusCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        return state.withDatabase(database -> {
            List<NodeStore.Node> nodes = new NodeStore(database.pool()).nodes();
            long running = nodes.stream().filter(NodeStore.Node::alive).count();
            boolean healthy = running > 0
                    && nodes.stream()
                            .filter(NodeStore.Node::alive)
                            .allMatch(node -> node.report().fault().isEmpty());
            int revision = Revisions.of(database).activeNumber();
            long users = new UserDirectory(database.pool()).count("", "");
            json.print(
                    terminal,
                    Map.of(
                            "healthy",
                            healthy,
                            "revision",
                            revision,
                            "users",
                            users,
                            "nodes",
                            nodes.stream()
                                    .map(node -> Map.of(
                                            "name",
                                            node.report().name(),
                                            "running",
                                            node.alive(),
                                            "started",
                                            node.report().started().toString(),
                                            "revision",
                                            node.report().revision(),
                                            "fault",
                                            node.report().fault()))
                                    .toList()),
                    () -> {
                        terminal.out()
                                .println("Running nodes: " + running + ". Users: " + users
                                        + (revision == 0 ? "." : ". Active revision: " + revision + "."));
                        nodes.forEach(node -> terminal.out().println(describe(node)));
                    });
            return healthy ? 0 : 1;
        });
    }

    private static String describe(NodeStore.Node node) {
        NodeStore.Report report = node.report();
        return report.name()
                + (!node.alive()
                        ? " has stopped reporting."
                        : " runs " + (report.revision() == 0 ? "from files" : "revision " + report.revision())
                                + " since "
                                + Instant.ofEpochSecond(report.started().getEpochSecond()) + "."
                                + (report.fault().isEmpty()
                                        ? ""
                                        : " It refuses the latest configuration:\n" + report.fault()));
    }
}

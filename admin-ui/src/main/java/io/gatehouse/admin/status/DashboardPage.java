package io.gatehouse.admin.status;

import io.gatehouse.admin.frame.Format;
import io.gatehouse.admin.status.Charts.Series;
import io.gatehouse.ejb.ExpiringCertificate;
import io.gatehouse.ejb.admin.GatewayAdmin;
import io.gatehouse.ejb.admin.KeyAdmin;
import io.gatehouse.ejb.admin.SessionAdmin;
import io.gatehouse.ejb.running.RunningGateway;
import io.gatehouse.persistence.nodes.NodeStore;
import io.gatehouse.persistence.nodes.NodeStore.Sample;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** How the gateway is doing. It is made anew each time the page asks. */
@Named
@RequestScoped
public class DashboardPage {

    /** A figure with its history. */
    public record Panel(String title, String figure, String unit, String chart) {}

    @EJB
    GatewayAdmin gateway;

    @EJB
    SessionAdmin sessions;

    @EJB
    KeyAdmin keys;

    @Inject
    Format format;

    private @Nullable List<Panel> panels;

    public List<Panel> getPanels() {
        if (panels == null) {
            panels = panels(gateway.recentTraffic());
        }
        return panels;
    }

    private List<Panel> panels(List<NodeStore.Point> points) {
        ToLongFunction<ToLongFunction<Sample>> sum = field ->
                points.stream().map(NodeStore.Point::sample).mapToLong(field).sum();
        long requests = sum.applyAsLong(Sample::requests);
        return List.of(
                new Panel(
                        "Requests",
                        format.number(requests),
                        "",
                        Charts.of(
                                points,
                                new Series(
                                        "Per second",
                                        "accent",
                                        point -> point.sample().requests() / (double) point.seconds()))),
                new Panel(
                        "Latency",
                        requests == 0
                                ? "–"
                                : format.decimal(sum.applyAsLong(Sample::micros) / 1000.0 / requests) + " ms",
                        "on average",
                        Charts.of(
                                points,
                                new Series(
                                        "Milliseconds",
                                        "accent",
                                        point -> point.sample().micros()
                                                / 1000.0
                                                / Math.max(1, point.sample().requests())))),
                new Panel(
                        "Errors",
                        format.percent(sum.applyAsLong(Sample::serverErrors), requests),
                        "5xx, " + format.percent(sum.applyAsLong(Sample::clientErrors), requests) + " 4xx",
                        Charts.of(
                                points,
                                new Series("5xx", "bad", point -> point.sample().serverErrors()),
                                new Series(
                                        "4xx", "warn", point -> point.sample().clientErrors()))),
                new Panel(
                        "Logins",
                        format.number(sum.applyAsLong(Sample::logins)),
                        "and " + format.number(sum.applyAsLong(Sample::failedLogins)) + " failed",
                        Charts.of(
                                points,
                                new Series(
                                        "Passed",
                                        "good",
                                        point -> point.sample().logins()),
                                new Series(
                                        "Failed", "bad", point -> point.sample().failedLogins()))),
                new Panel(
                        "Sessions",
                        format.number(sessions.count()),
                        "now",
                        Charts.of(
                                points,
                                new Series(
                                        "Sessions",
                                        "accent",
                                        point -> point.sample().sessions()))));
    }

    public List<RunningGateway.BackEnd> getBackEnds() {
        return gateway.backEnds();
    }

    public List<NodeStore.Node> getNodes() {
        return gateway.nodes();
    }

    public List<ExpiringCertificate> getExpiring() {
        return keys.expiringCertificates();
    }

    /** All caches of this node as one; null if there is none. */
    public RunningGateway.@Nullable CacheUse getCache() {
        return gateway.caches().stream()
                .reduce((one, other) -> new RunningGateway.CacheUse(
                        "",
                        one.hits() + other.hits(),
                        one.misses() + other.misses(),
                        one.entries() + other.entries(),
                        one.bytes() + other.bytes()))
                .orElse(null);
    }
}

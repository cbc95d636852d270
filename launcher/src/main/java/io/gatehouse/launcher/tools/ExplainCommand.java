package io.gatehouse.launcher.tools;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.config.pattern.Cidr;
import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.web.http.HeaderText;
import io.gatehouse.web.http.Origin;
import io.gatehouse.web.http.PercentCoding;
import io.gatehouse.web.http.Refusal;
import io.gatehouse.web.http.RequestTarget;
import io.gatehouse.web.routing.Explanation;
import io.gatehouse.web.routing.Verdict;
import java.net.URL;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code gatehouse explain}. */
@Command(name = "explain", description = "Shows the way that a request would take, and why no other mapping applies.")
public final class ExplainCommand implements Runnable {
    private static final Pattern URL =
            Pattern.compile("(?i)(?:(https?)://([^/?#]+))?(/[^?#]*)?(?:\\?([^#]*))?(?:#.*)?");

    private final Terminal terminal;

    @Option(
            names = "--config",
            required = true,
            paramLabel = "DIR",
            description = "The folder with web.xml or navajo.xml.")
    Path folder = Path.of("");

    @Option(names = "--client", paramLabel = "ADDRESS", description = "The client's IP address. Default: 127.0.0.1.")
    String client = "127.0.0.1";

    @CommandLine.Parameters(index = "0", paramLabel = "METHOD")
    String method;

    @CommandLine.Parameters(
            index = "1",
            paramLabel = "URL",
            description = "A URL, or a path of the default host over HTTPS.")
    String url;

    public ExplainCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        GatewayConfig config = Configurations.require(Configurations.load(folder, terminal));
        Matcher parts = URL.matcher(PercentCoding.printable(HeaderText.fromText(url)));
        if (!parts.matches()) {
            throw new Failure("'" + url + "' is neither an http(s) URL nor a path that starts with /.");
        }
        if (Cidr.address(client).isEmpty()) {
            throw new Failure("'" + client + "' is not an IP address.");
        }
        Origin origin = new Origin(
                !"http".equalsIgnoreCase(parts.group(1)),
                requireNonNullElse(parts.group(2), config.defaultHost().name()),
                client,
                client,
                false);
        try {
            RequestTarget target = RequestTarget.parse(requireNonNullElse(parts.group(3), "/"), parts.group(4));
            int httpsPort = ProcessSettings.read(terminal::setting).httpsPort();
            Explanation.of(config, new Verdict.Question(method.toUpperCase(Locale.ROOT), origin, target, httpsPort))
                    .forEach(terminal.out()::println);
        } catch (Refusal refusal) {
            terminal.out().println("Result:  " + refusal.status() + ", and no filter runs: " + refusal.reason());
        }
    }
}

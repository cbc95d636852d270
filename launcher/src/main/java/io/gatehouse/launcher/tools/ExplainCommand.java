package io.gatehouse.launcher.tools;

import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.http.Refusal;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.web.dispatch.routing.Explanation;
import io.gatehouse.web.dispatch.routing.TypedRequest;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gatehouse explain}. */
@Command(name = "explain", description = "Shows the way that a request would take, and why no other mapping applies.")
public final class ExplainCommand implements Runnable {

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

    @Mixin
    JsonOption json;

    public ExplainCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        GatewayConfig config = Configurations.require(Configurations.load(folder, terminal));
        List<String> lines = explain(config);
        json.print(terminal, Map.of("lines", lines), () -> lines.forEach(terminal.out()::println));
    }

    private List<String> explain(GatewayConfig config) {
        try {
            int httpsPort = ProcessSettings.read(terminal::setting).httpsPort();
            return Explanation.of(config, new TypedRequest(method, url, client).toQuestion(config, httpsPort));
        } catch (Refusal refusal) {
            return List.of("Result:  " + refusal.status() + ", and no filter runs: " + refusal.reason());
        }
    }
}

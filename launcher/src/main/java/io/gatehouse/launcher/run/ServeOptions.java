package io.gatehouse.launcher.run;

import io.gatehouse.config.load.LoadResult;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.config.revision.TemporaryConfigFolder;
import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.home.StateOptions;
import io.gatehouse.launcher.tools.Configurations;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of the commands that put a gateway into service. Reading them checks all, and changes nothing. */
public final class ServeOptions {
    private final Terminal terminal;

    @Option(names = "--protect", paramLabel = "URL", description = "Puts a login in front of this application.")
    Optional<String> protect = Optional.empty();

    @Option(
            names = "--config",
            paramLabel = "DIR",
            description = "The folder with web.xml or navajo.xml. Changes to it take effect at once.")
    Optional<Path> config = Optional.empty();

    @Mixin
    StateOptions state;

    @Option(names = "--bind", paramLabel = "ADDRESS", description = "Where to listen. Default: 127.0.0.1.")
    Optional<String> bind = Optional.empty();

    @Option(names = "--http-port", paramLabel = "PORT", description = "Default: 8080.")
    Optional<Integer> httpPort = Optional.empty();

    @Option(names = "--https-port", paramLabel = "PORT", description = "Default: 8443.")
    Optional<Integer> httpsPort = Optional.empty();

    @Option(names = "--admin-port", paramLabel = "PORT", description = "Default: 9443.")
    Optional<Integer> adminPort = Optional.empty();

    @Mixin
    TlsOptions tls;

    @Mixin
    OidcOptions oidc;

    public ServeOptions(Terminal terminal) {
        this.terminal = terminal;
    }

    /** {@code defaults} are settings that hold unless the operator has given others. */
    public Plan plan(Map<String, String> defaults) {
        if (protect.isPresent() && config.isPresent()) {
            throw new Failure("Give either --protect or --config, not both.");
        }
        Map<String, String> overrides = new HashMap<>(tls.overrides());
        bind.ifPresent(address -> overrides.put("gatehouse.bind", address));
        httpPort.ifPresent(port -> overrides.put("gatehouse.http-port", port.toString()));
        httpsPort.ifPresent(port -> overrides.put("gatehouse.https-port", port.toString()));
        adminPort.ifPresent(port -> overrides.put("gatehouse.admin-port", port.toString()));
        ProcessSettings settings = state.settings(overrides, defaults);
        tls.requireEffectOn(settings.certificates());
        Optional<Path> folder = config.or(() -> settings.configFolder().filter(any -> protect.isEmpty()));
        Optional<GatewayConfig> folderConfig = folder.map(given -> {
            LoadResult result = Configurations.load(given, settings, terminal);
            GatewayConfig loaded = Configurations.require(result);
            result.diagnostics().forEach(terminal.err()::println);
            return loaded;
        });
        Map<String, String> provider = oidc.provider(protect.isPresent(), System.getenv());
        Optional<StarterConfig> starter = protect.map(url -> StarterConfig.protecting(url, provider));
        if (!provider.isEmpty()) {
            requireLoadable(starter.orElseThrow(), settings);
        }
        return new Plan(
                settings,
                folder,
                starter,
                new Listeners(
                        bindAddress(settings.listeners().bind()),
                        settings.listeners().httpPort(),
                        settings.httpsPort(),
                        settings.adminPort()),
                TlsIdentity.given(settings.certificates()),
                folderConfig,
                terminal);
    }

    /** So that a mistyped option does not become a revision. */
    private void requireLoadable(StarterConfig starter, ProcessSettings settings) {
        try (TemporaryConfigFolder files =
                TemporaryConfigFolder.of(starter.files(), Path.of(System.getProperty("java.io.tmpdir")))) {
            LoadResult result = Configurations.load(files.folder(), settings, terminal);
            if (result.config().isEmpty()) {
                throw new Failure("The options for the provider are wrong.\n" + files.relative(result.report()));
            }
        }
    }

    private static InetAddress bindAddress(String bind) {
        try {
            return InetAddress.getAllByName(bind)[0];
        } catch (UnknownHostException e) {
            throw new Failure("--bind: '" + bind + "' is not an address of this machine.", e);
        }
    }
}

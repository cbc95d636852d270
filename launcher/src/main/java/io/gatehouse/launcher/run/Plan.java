package io.gatehouse.launcher.run;

import io.gatehouse.config.auth.RealmConfig;
import io.gatehouse.config.load.LoadResult;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.config.revision.TemporaryConfigFolder;
import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.ejb.configuration.Revisions;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.tools.Configurations;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.users.UserStore;
import io.gatehouse.realm.password.Argon2id;
import java.io.PrintWriter;
import java.net.URI;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a gateway is to serve, and where. Without a {@code configFolder} the revisions in the database rule.
 *
 * @param folderConfig what the {@code configFolder} holds
 */
public record Plan(
        ProcessSettings settings,
        Optional<Path> configFolder,
        Optional<StarterConfig> protecting,
        Listeners listeners,
        Optional<Credential> givenIdentity,
        Optional<GatewayConfig> folderConfig,
        Terminal terminal) {

    /** The gateway's own listeners make threads only when they are needed, so they can afford many. */
    public static final Map<String, String> OWN_LISTENER_DEFAULTS = Map.of("gatehouse.worker-threads", "2048");

    public Credential identity() {
        return givenIdentity.orElseGet(() -> TlsIdentity.ofHome(settings.home(), listeners));
    }

    /** What the gateway needs to open its own listeners. Makes the home's certificate if none is given. */
    public Map<String, String> ownListenerSettings(int consolePort) {
        identity();
        Map<String, String> all = new HashMap<>(TlsOptions.asSettings(settings.certificates()));
        all.putAll(Map.of(
                "gatehouse.bind",
                listeners.address().getHostAddress(),
                "gatehouse.http-port",
                String.valueOf(listeners.httpPort()),
                "gatehouse.console-port",
                String.valueOf(consolePort)));
        return all;
    }

    /** Fails if a port cannot be had. Those of connectors are only known to the gateway, which says so itself. */
    public void requireFreePorts() {
        if (settings.certificates().connectors()) {
            listeners.requireFreeAdminPort();
        } else {
            listeners.requireFree();
        }
    }

    /** Stores the first revision if one is due, and returns the configuration that will be served. */
    public GatewayConfig settleConfiguration(DatabaseAddress address, Path scratch) {
        if (folderConfig.isPresent()) {
            return folderConfig.get();
        }
        try (GatewayDatabase database = GatewayDatabase.open(address, settings.masterKey())) {
            Revisions revisions = Revisions.of(database);
            if (protecting.isPresent() || revisions.activeNumber() == 0) {
                protecting.orElse(StarterConfig.demo()).storeIn(revisions);
            }
            int number = revisions.activeNumber();
            try (TemporaryConfigFolder files = TemporaryConfigFolder.of(revisions.files(number), scratch)) {
                LoadResult result = Configurations.load(files.folder(), settings, terminal);
                return result.config()
                        .orElseThrow(() -> new Failure("Revision " + number
                                + " is refused. Mend it with 'gatehouse export' and 'gatehouse apply'.\n"
                                + files.relative(result.report())));
            }
        }
    }

    /** Where clients come in, HTTPS first. */
    List<String> urls(GatewayConfig config) {
        if (config.connectors().isEmpty()) {
            return List.of(
                    "https://" + listeners.host() + ":" + listeners.httpsPort()
                            + protecting.map(StarterConfig::path).orElse("/"),
                    "http://" + listeners.host() + ":" + listeners.httpPort() + "/");
        }
        return config.connectors().stream()
                .sorted(Comparator.comparing(connector -> connector.ssl().isEmpty()))
                .map(connector -> (connector.ssl().isPresent() ? "https://" : "http://")
                        + connector.names().stream()
                                .filter(name -> !name.startsWith("*"))
                                .findFirst()
                                .orElse(listeners.host())
                        + ":" + connector.port() + "/")
                .toList();
    }

    /** Adds the first user, too. That comes last of all, so that a start that fails cannot swallow the password. */
    public void announce(DatabaseAddress address, GatewayConfig config, Path logs) throws SQLException {
        Optional<String> password = UserStore.hasHadFirstAdmin(address) ? Optional.empty() : addFirstAdmin(address);
        String admin = "https://" + listeners.host() + ":" + listeners.adminPort() + "/_gatehouse/";
        PrintWriter out = terminal.out();
        out.println();
        String note = givenIdentity.isEmpty() && config.connectors().isEmpty()
                ? "   (certificate: " + settings.home().resolve("tls/certificate.pem") + ")"
                : "";
        urls(config)
                .forEach(url -> out.println(url.startsWith("https:") ? "  HTTPS   " + url + note : "  HTTP    " + url));
        settings.certificates()
                .acme()
                .ifPresent(acme -> out.println(
                        "  ACME    " + String.join(", ", acme.domains()) + "   (from " + acme.directory() + ")"));
        for (RealmConfig realm : config.auth().realms().values()) {
            if (realm.providers().values().stream().anyMatch(realm::uses)) {
                URI first = URI.create(urls(config).get(0));
                String host = realm.settings().find(RealmConfig.LOGIN_HOST).orElse(first.getHost());
                String base = first.getScheme() + "://"
                        + (host.matches(".*:\\d+") || first.getPort() == 443 ? host : host + ":" + first.getPort())
                        + "/_gatehouse/oidc/";
                out.println("  Register at the provider of the realm " + realm.name() + ":\n    Redirect URI         "
                        + base + "callback\n    Back-channel logout  " + base + "logout");
            }
        }
        out.println("  Console " + admin + "admin/");
        out.println("  Health  " + admin + "health/ready");
        out.println("  Logs    " + logs);
        password.ifPresent(made ->
                out.println("\n  Log in as admin with the password: " + made + "\n  It is shown only this once."));
    }

    private Optional<String> addFirstAdmin(DatabaseAddress address) {
        String password = Secrets.randomText(15).replaceAll("[-_]", "x");
        try (GatewayDatabase database = GatewayDatabase.open(address, settings.masterKey())) {
            return Optional.of(password).filter(made -> database.users().addFirstAdmin(Argon2id.hash(made)));
        }
    }
}

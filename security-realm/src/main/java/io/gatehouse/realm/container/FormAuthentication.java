package io.gatehouse.realm.container;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.realm.ldap.LdapDirectory;
import io.gatehouse.realm.ldap.LdapUsers;
import io.gatehouse.realm.password.StoredPasswords;
import io.gatehouse.realm.users.FailureCounts;
import io.gatehouse.realm.users.Jdbc;
import io.gatehouse.realm.users.JdbcRealm;
import io.gatehouse.realm.users.Throttle;
import io.gatehouse.realm.users.UserTables;
import io.gatehouse.realm.users.Users;
import io.gatehouse.tokens.PublicApi;
import jakarta.servlet.ServletContextEvent;
import jakarta.servlet.ServletContextListener;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.SQLException;
import java.time.Clock;
import java.util.Base64;
import java.util.List;
import java.util.Properties;
import java.util.ServiceLoader;
import javax.naming.InitialContext;
import javax.naming.NamingException;
import javax.sql.DataSource;
import org.bouncycastle.util.Fingerprint;

/** Name this class as a {@code <listener>} in a WAR, and it gets form login (j_security_check) against a user database or directory. */
@PublicApi
public class FormAuthentication implements ServletContextListener {

    private interface Connections {
        Connection open() throws SQLException;
    }

    private Runnable closing = () -> {};

    @Override
    public void contextInitialized(ServletContextEvent event) {
        ModuleSettings settings = new ModuleSettings(event.getServletContext());
        Throttle throttle = new Throttle(
                FailureCounts.inMemory(),
                // Of one small size, however long the name that was typed.
                subject ->
                        Base64.getEncoder().encodeToString(Fingerprint.calculateFingerprint(subject.getBytes(UTF_8))),
                "",
                Throttle.Limits.USUAL,
                Clock.systemUTC());
        Users users = settings.find("gatehouse.ldap.url").isPresent()
                ? inDirectory(settings, throttle)
                : inDatabase(settings, throttle);
        String loginPage = settings.require("gatehouse.form.loginPage");
        CallerModule.register(
                new FormLogin(
                        users,
                        settings.roles(),
                        loginPage,
                        settings.find("gatehouse.form.errorPage").orElse(loginPage)),
                event.getServletContext());
    }

    private Users inDirectory(ModuleSettings settings, Throttle throttle) {
        LdapDirectory directory = DirectoryOfWar.open(settings);
        closing = directory::close;
        return new LdapUsers(directory, throttle);
    }

    private static Users inDatabase(ModuleSettings settings, Throttle throttle) {
        String name = settings.find("gatehouse.realm.userNameColumn").orElse(UserTables.OWN.name());
        UserTables tables = new UserTables(
                settings.find("gatehouse.realm.userTable").orElse(UserTables.OWN.users()),
                name,
                settings.find("gatehouse.realm.passwordColumn").orElse(UserTables.OWN.password()),
                settings.find("gatehouse.realm.disabledColumn")
                        .or(UserTables.OWN::disabled)
                        .filter(column -> !column.equals("none")),
                settings.find("gatehouse.realm.groupTable").orElse(UserTables.OWN.groups()),
                settings.find("gatehouse.realm.groupTableUserNameColumn").orElse(name),
                settings.find("gatehouse.realm.groupNameColumn").orElse(UserTables.OWN.groupName()));
        boolean writable =
                Boolean.parseBoolean(settings.find("gatehouse.realm.writable").orElse("false"));
        return new JdbcRealm(
                jdbc(connections(settings)), new JdbcRealm.Options(tables, StoredPasswords.ANY, writable), throttle);
    }

    @SuppressWarnings("BanJNDI") // The name comes from the deployer, never from a request.
    private static Connections connections(ModuleSettings settings) {
        String source = settings.require("gatehouse.realm.database");
        if (source.startsWith("jdbc:")) {
            // DriverManager does not see a driver that lies in the WAR.
            List<Driver> drivers = ServiceLoader.load(Driver.class).stream()
                    .map(ServiceLoader.Provider::get)
                    .toList();
            return () -> {
                for (Driver driver : drivers) {
                    if (driver.acceptsURL(source)) {
                        return driver.connect(source, new Properties());
                    }
                }
                throw new SQLException("No JDBC driver takes the URL in gatehouse.realm.database.");
            };
        }
        try {
            return InitialContext.<DataSource>doLookup(source)::getConnection;
        } catch (NamingException e) {
            throw new IllegalStateException(
                    "gatehouse.realm.database is neither a JDBC URL nor the JNDI name of a data source.", e);
        }
    }

    private static Jdbc jdbc(Connections connections) {
        return new Jdbc() {
            @Override
            public <T> T call(Work<T> work) {
                try (Connection connection = connections.open()) {
                    return work.run(connection);
                } catch (SQLException e) {
                    throw new IllegalStateException("The user database failed: " + e.getMessage(), e);
                }
            }
        };
    }

    @Override
    public void contextDestroyed(ServletContextEvent event) {
        CallerModule.unregister(event.getServletContext());
        closing.run();
    }
}

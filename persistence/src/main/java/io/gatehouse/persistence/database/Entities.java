package io.gatehouse.persistence.database;

import static java.util.Objects.requireNonNull;

import jakarta.persistence.PersistenceException;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.hibernate.SessionFactory;
import org.hibernate.StatelessSession;
import org.hibernate.Transaction;
import org.hibernate.boot.MetadataSources;
import org.hibernate.boot.model.naming.Identifier;
import org.hibernate.boot.model.naming.PhysicalNamingStrategyStandardImpl;
import org.hibernate.boot.registry.BootstrapServiceRegistryBuilder;
import org.hibernate.boot.registry.StandardServiceRegistry;
import org.hibernate.boot.registry.StandardServiceRegistryBuilder;
import org.hibernate.bytecode.internal.none.BytecodeProviderImpl;
import org.hibernate.bytecode.spi.BytecodeProvider;
import org.hibernate.engine.jdbc.env.spi.JdbcEnvironment;
import org.hibernate.engine.transaction.jta.platform.internal.NoJtaPlatform;
import org.jspecify.annotations.Nullable;

/** Hibernate over a connection pool, for a set of entities whose tables may have other names than usual. */
public final class Entities implements AutoCloseable {
    private final ConnectionPool pool;
    private final List<Class<?>> entities;
    private final Map<String, String> tableNames;
    private volatile @Nullable SessionFactory factory;

    public Entities(ConnectionPool pool, List<Class<?>> entities, Map<String, String> tableNames) {
        this.pool = pool;
        this.entities = entities;
        this.tableNames = tableNames;
    }

    /** Takes a second or two, and otherwise happens at the first use. It needs no connection. */
    public synchronized Entities started() {
        if (factory == null) {
            factory = build();
        }
        return this;
    }

    private SessionFactory build() {
        StandardServiceRegistry registry = new StandardServiceRegistryBuilder(new BootstrapServiceRegistryBuilder()
                        .applyClassLoader(Entities.class.getClassLoader())
                        .build())
                .applySettings(settings(pool.address().product()))
                // No entity has a lazy association, so no classes need generating.
                .addService(BytecodeProvider.class, new BytecodeProviderImpl())
                .build();
        MetadataSources sources = new MetadataSources(registry);
        entities.forEach(sources::addAnnotatedClass);
        return sources.getMetadataBuilder()
                .applyPhysicalNamingStrategy(new Renaming(tableNames))
                .build()
                .buildSessionFactory();
    }

    private static Map<String, Object> settings(DatabaseAddress.Product product) {
        boolean postgres = product == DatabaseAddress.Product.POSTGRESQL;
        return Map.of(
                "hibernate.boot.allow_jdbc_metadata_access",
                false,
                "jakarta.persistence.database-product-name",
                postgres ? "PostgreSQL" : "MariaDB",
                "jakarta.persistence.database-major-version",
                postgres ? "13" : "10",
                "jakarta.persistence.database-minor-version",
                postgres ? "0" : "6",
                "jakarta.persistence.validation.mode",
                "none",
                "hibernate.transaction.jta.platform",
                NoJtaPlatform.INSTANCE,
                "hibernate.xml_mapping_enabled",
                false,
                "hibernate.jpa.metamodel.population",
                "disabled");
    }

    public ConnectionPool pool() {
        return pool;
    }

    /** For work that is a single query. */
    public <T> T read(Function<StatelessSession, T> work) {
        SessionFactory ready = requireNonNull(factory != null ? factory : started().factory);
        return pool.call(connection -> {
            try (StatelessSession session = ready.openStatelessSession(connection)) {
                return work.apply(session);
            } catch (PersistenceException e) {
                throw sqlCause(e);
            }
        });
    }

    /** Commits if the work returns, rolls back if it throws. */
    public <T> T inTransaction(Function<StatelessSession, T> work) {
        return read(session -> {
            Transaction transaction = session.beginTransaction();
            // The pool rolls back what a returned connection has left open.
            T result = work.apply(session);
            transaction.commit();
            return result;
        });
    }

    /** False if a unique or foreign key did not hold. */
    public boolean unlessConflict(Function<StatelessSession, Boolean> work) {
        try {
            return inTransaction(work);
        } catch (StoreUnavailableException e) {
            if (isConflict(e)) {
                return false;
            }
            throw e;
        }
    }

    /** Runs one update or delete; true if it changed a row. */
    public boolean change(String statement, Map<String, Object> parameters) {
        return inTransaction(session ->
                session.createMutationQuery(statement).setProperties(parameters).executeUpdate() > 0);
    }

    private static boolean isConflict(StoreUnavailableException e) {
        return e.getCause() instanceof SQLException sql
                && String.valueOf(sql.getSQLState()).startsWith("23");
    }

    private static SQLException sqlCause(PersistenceException e) {
        for (Throwable cause = e; cause != null; cause = cause.getCause()) {
            if (cause instanceof SQLException sql) {
                return sql;
            }
        }
        throw e;
    }

    @Override
    public synchronized void close() {
        if (factory != null) {
            factory.close();
        }
    }

    private static final class Renaming extends PhysicalNamingStrategyStandardImpl {
        private static final long serialVersionUID = 1L;

        private final Map<String, String> names;

        Renaming(Map<String, String> names) {
            this.names = names;
        }

        @Override
        public Identifier toPhysicalTableName(Identifier usual, JdbcEnvironment environment) {
            return Identifier.toIdentifier(names.getOrDefault(usual.getText(), usual.getText()));
        }
    }
}

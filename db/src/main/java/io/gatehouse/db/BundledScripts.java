package io.gatehouse.db;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Collection;
import java.util.List;
import org.flywaydb.core.api.ResourceProvider;
import org.flywaydb.core.api.resource.LoadableResource;
import org.flywaydb.core.internal.resource.classpath.ClassPathResource;
import org.jspecify.annotations.Nullable;

/** Names the migrations, because scanning the class path for them does not work in every application server. */
final class BundledScripts implements ResourceProvider {
    static final List<String> NAMES = List.of(
            "V1__sessions_users_and_keys.sql",
            "V2__key_rotation.sql",
            "V3__script_store.sql",
            "V4__revisions_and_audit.sql",
            "V5__data_keys_and_cache_log.sql",
            "V6__acme.sql",
            "V7__provider_grants.sql",
            "V8__refused_urls.sql",
            "V9__passkeys_links_and_api_tokens.sql");

    @Override
    public @Nullable LoadableResource getResource(String name) {
        return NAMES.contains(name) ? load(name) : null;
    }

    @Override
    public Collection<LoadableResource> getResources(String prefix, String[] suffixes) {
        return NAMES.stream()
                .filter(name -> name.startsWith(prefix))
                .map(BundledScripts::load)
                .toList();
    }

    private static LoadableResource load(String name) {
        return new ClassPathResource(
                null, "io/gatehouse/db/migration/" + name, BundledScripts.class.getClassLoader(), UTF_8);
    }
}

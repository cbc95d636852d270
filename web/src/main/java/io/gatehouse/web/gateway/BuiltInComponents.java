package io.gatehouse.web.gateway;

import io.gatehouse.web.auth.RealmAuthenticationServlet;
import io.gatehouse.web.cache.CacheFilter;
import io.gatehouse.web.component.ComponentProvider;
import io.gatehouse.web.component.ComponentType;
import io.gatehouse.web.compression.DeflateFilter;
import io.gatehouse.web.compression.InflateFilter;
import io.gatehouse.web.cookie.CookieCacheFilter;
import io.gatehouse.web.csrf.CsrfFilter;
import io.gatehouse.web.delegation.DelegationFilter;
import io.gatehouse.web.delegation.HeaderDelegationFilter;
import io.gatehouse.web.demo.DemoApplicationServlet;
import io.gatehouse.web.error.ErrorFilter;
import io.gatehouse.web.files.DefaultServlet;
import io.gatehouse.web.limit.RequestLimitFilter;
import io.gatehouse.web.login.IdentityCreationFilter;
import io.gatehouse.web.login.SecurityRoleFilter;
import io.gatehouse.web.lua.LuaFilter;
import io.gatehouse.web.proxy.Connectors;
import io.gatehouse.web.render.LoginRendererServlet;
import io.gatehouse.web.rewrite.RewriteFilter;
import io.gatehouse.web.session.LocalSessionStoreServlet;
import io.gatehouse.web.session.MultiLevelSessionStoreServlet;
import io.gatehouse.web.session.SessionManagementFilter;
import io.gatehouse.web.session.SqlSessionStoreServlets;
import io.gatehouse.web.session.VirtualSessionFilter;
import io.gatehouse.web.urlencryption.UrlEncryptionFilter;
import io.gatehouse.web.validation.HeaderValidationFilter;
import io.gatehouse.web.validation.ParameterValidationFilter;
import java.util.List;

/** The components that come with Gatehouse. */
public final class BuiltInComponents implements ComponentProvider {

    @Override
    public List<ComponentType> types() {
        return List.of(
                Connectors.HTTP,
                Connectors.HTTPS,
                Connectors.WEBSOCKET,
                DefaultServlet.TYPE,
                DemoApplicationServlet.TYPE,
                SessionManagementFilter.TYPE,
                VirtualSessionFilter.TYPE,
                LocalSessionStoreServlet.TYPE,
                SqlSessionStoreServlets.POSTGRESQL,
                SqlSessionStoreServlets.MYSQL,
                MultiLevelSessionStoreServlet.TYPE,
                IdentityCreationFilter.TYPE,
                SecurityRoleFilter.TYPE,
                RealmAuthenticationServlet.TYPE,
                RealmAuthenticationServlet.ESAUTH,
                LoginRendererServlet.TYPE,
                CookieCacheFilter.TYPE,
                DelegationFilter.TYPE,
                HeaderDelegationFilter.TYPE,
                ErrorFilter.TYPE,
                HeaderValidationFilter.TYPE,
                ParameterValidationFilter.TYPE,
                RequestLimitFilter.TYPE,
                UrlEncryptionFilter.TYPE,
                CsrfFilter.TYPE,
                CacheFilter.TYPE,
                DeflateFilter.TYPE,
                InflateFilter.TYPE,
                RewriteFilter.TYPE,
                LuaFilter.TYPE);
    }
}

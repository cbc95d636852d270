<?xml version="1.0" encoding="UTF-8"?>
<!-- The gateway's three listeners, or else one on loopback for its console. Nothing else:
     no clustering, phone-home, JMS, IIOP, JMX or admin listener. -->
<domain log-root="${com.sun.aas.instanceRoot}/logs" application-root="${com.sun.aas.instanceRoot}/applications" version="10.0">
  <hazelcast-runtime-configuration/>
  <security-configurations>
    <authorization-service name="authorizationService" default="true">
      <security-provider name="simpleAuthorization" type="Simple" provider-name="simpleAuthorizationProvider">
        <authorization-provider-config name="simpleAuthorizationProviderConfig" support-policy-deploy="false"/>
      </security-provider>
    </authorization-service>
  </security-configurations>
  <system-applications/>
  <applications/>
  <resources/>
  <servers>
    <server name="server" config-ref="server-config"/>
  </servers>
  <configs>
    <config name="server-config">
      <hazelcast-config-specific-configuration enabled="false" clustering-enabled="false"/>
      <phone-home-runtime-configuration enabled="false"/>
      <jms-service type="DISABLED" default-jms-host="default_JMS_host">
        <jms-host name="default_JMS_host" host="127.0.0.1" lazy-init="false"/>
      </jms-service>
      <iiop-service>
        <orb use-thread-pool-ids="thread-pool-1"/>
      </iiop-service>
      <admin-service type="das-and-server" system-jmx-connector-name="system">
        <jmx-connector name="system" enabled="false" address="127.0.0.1" port="8686" auth-realm-name="file"/>
      </admin-service>
      <!-- These would take /health, /metrics and /openapi away from the back ends. -->
      <microprofile-healthcheck-configuration enabled="false" endpoint="_gatehouse-unused-health"/>
      <microprofile-metrics-configuration enabled="false" dynamic="false" endpoint="_gatehouse-unused-metrics"/>
      <microprofile-openapi-configuration enabled="false" endpoint="_gatehouse-unused-openapi"/>
      <payara-executor-service-configuration/>
      <transaction-service tx-log-dir="${com.sun.aas.instanceRoot}/logs"/>
      @IF CONTAINER@
      <!-- Grizzly would refuse a header with a byte above 127. The gateway checks header values itself. -->
      <system-property name="org.glassfish.grizzly.http.STRICT_HEADER_VALUE_VALIDATION_RFC_9110" value="false"/>
      @END@
      <http-service>
        <access-log/>
        <virtual-server id="server" network-listeners="http-listener@IF CONTAINER@,https-listener,console-listener@END@"/>
      </http-service>
      <security-service>
        <auth-realm name="file" classname="com.sun.enterprise.security.auth.realm.file.FileRealm">
          <property name="file" value="${com.sun.aas.instanceRoot}/config/keyfile"/>
          <property name="jaas-context" value="fileRealm"/>
        </auth-realm>
        <jacc-provider name="default" policy-provider="fish.payara.security.jacc.provider.PolicyProviderImpl"
            policy-configuration-factory-provider="fish.payara.security.jacc.provider.PolicyConfigurationFactoryImpl"/>
      </security-service>
      <java-config/>
      <network-config>
        <protocols>
          <protocol name="http-listener">
            <http default-virtual-server="server" max-connections="-1" timeout-seconds="60" request-timeout-seconds="-1"
                connection-upload-timeout-millis="60000" http2-enabled="false" websockets-support-enabled="false"
                server-header="false" xpowered-by="false" xframe-options="false" encoded-slash-enabled="true"
                allow-payload-for-undefined-http-methods="true" header-buffer-length-bytes="65536"
                max-request-headers="200" max-response-headers="256" max-post-size-bytes="-1">
              <file-cache enabled="false"/>
            </http>
          </protocol>
          @IF CONTAINER@
          <protocol name="https-listener" security-enabled="true">
            <http default-virtual-server="server" max-connections="-1" timeout-seconds="60" request-timeout-seconds="-1"
                connection-upload-timeout-millis="60000" http2-enabled="false" websockets-support-enabled="false"
                server-header="false" xpowered-by="false" xframe-options="false" encoded-slash-enabled="true"
                allow-payload-for-undefined-http-methods="true" header-buffer-length-bytes="65536"
                max-request-headers="200" max-response-headers="256" max-post-size-bytes="-1">
              <file-cache enabled="false"/>
            </http>
            <ssl cert-nickname="gatehouse" tls12-enabled="true" tls13-enabled="true" @CLIENT_AUTH@
                key-store="@KEY_STORE@" key-store-type="PKCS12" key-store-password="@PASSWORD@"
                trust-store="@TRUST_STORE@" trust-store-type="PKCS12" trust-store-password="@PASSWORD@"/>
          </protocol>
          <protocol name="console-listener" security-enabled="true">
            <http default-virtual-server="server" http2-enabled="false" server-header="false" xpowered-by="false"
                cookie-same-site-enabled="true" cookie-same-site-value="Strict">
              <file-cache enabled="false"/>
            </http>
            <ssl cert-nickname="gatehouse" tls12-enabled="true" tls13-enabled="true"
                key-store="@KEY_STORE@" key-store-type="PKCS12" key-store-password="@PASSWORD@"
                trust-store="@TRUST_STORE@" trust-store-type="PKCS12" trust-store-password="@PASSWORD@"/>
          </protocol>
          @END@
        </protocols>
        <network-listeners>
          <network-listener name="http-listener" protocol="http-listener" address="@ADDRESS@" port="@HTTP_PORT@"
              transport="tcp" thread-pool="http-thread-pool"/>
          @IF CONTAINER@
          <network-listener name="https-listener" protocol="https-listener" address="@ADDRESS@" port="@HTTPS_PORT@"
              transport="tcp" thread-pool="http-thread-pool"/>
          <network-listener name="console-listener" protocol="console-listener" address="@ADDRESS@" port="@ADMIN_PORT@"
              transport="tcp" thread-pool="console-thread-pool"/>
          @END@
        </network-listeners>
        <transports>
          <transport name="tcp" max-connections-count="4096"/>
        </transports>
      </network-config>
      <thread-pools>
        <thread-pool name="http-thread-pool" min-thread-pool-size="@THREADS@" max-thread-pool-size="@THREADS@" max-queue-size="8192"/>
        @IF CONTAINER@
        <thread-pool name="console-thread-pool" min-thread-pool-size="8" max-thread-pool-size="8" max-queue-size="256"/>
        @END@
        <thread-pool name="thread-pool-1"/>
      </thread-pools>
    </config>
  </configs>
  <property name="administrative.domain.name" value="gatehouse"/>
</domain>

package keysource

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"sync/atomic"

	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/service/kms"
	"github.com/aws/smithy-go"
)

// awsPurposeKey is the one name in every encryption context. Stored ciphertexts depend on it.
const awsPurposeKey = "vilop-purpose"

var (
	awsKMSScheme = scheme{name: "aws-kms", usage: "aws-kms:KEY_ARN", parse: withCiphertext(parseAWSKMS)}

	awsKeyID = regexp.MustCompile(`^(?:arn:aws[a-z-]*:kms:([a-z0-9-]+):\d{12}:(?:key|alias)/[\w/-]+|alias/[\w/-]+|[0-9a-f]{8}-[0-9a-f-]{27}|mrk-[0-9a-f]{32})$`)
)

type awsKMS struct {
	description             string
	keyID, region, endpoint string
	// client is kept so that the SDK can cache and renew its credentials.
	client atomic.Pointer[kms.Client]
}

func parseAWSKMS(location string) (source, error) {
	keyID, options, err := splitOptions(location, "region", "endpoint")
	if err != nil {
		return source{}, err
	}
	match := awsKeyID.FindStringSubmatch(keyID)
	if match == nil {
		return source{}, errors.New("aws-kms: must be followed by a key's ARN, its ID or alias/NAME")
	}
	region := cmp.Or(options.Get("region"), match[1])
	if match[1] != "" && match[1] != region {
		return source{}, errors.New("aws-kms: the region option contradicts the ARN")
	}
	k := &awsKMS{description: "the AWS KMS key " + keyID, keyID: keyID, region: region, endpoint: options.Get("endpoint")}
	return source{description: k.description, keeper: k}, nil
}

func (*awsKMS) kind() kind { return kindAWSKMS }

func (k *awsKMS) encrypt(ctx context.Context, secret []byte, purpose string) ([]byte, error) {
	return k.call(ctx, func(ctx context.Context, client *kms.Client) ([]byte, error) {
		out, err := client.Encrypt(ctx, &kms.EncryptInput{KeyId: &k.keyID, Plaintext: secret, EncryptionContext: map[string]string{awsPurposeKey: purpose}})
		if err != nil {
			return nil, err
		}
		return out.CiphertextBlob, nil
	})
}

// decrypt names the key. Otherwise KMS would use whichever key the ciphertext names, and hide a wrong reference.
func (k *awsKMS) decrypt(ctx context.Context, ciphertext []byte, purpose string) ([]byte, error) {
	return k.call(ctx, func(ctx context.Context, client *kms.Client) ([]byte, error) {
		out, err := client.Decrypt(ctx, &kms.DecryptInput{KeyId: &k.keyID, CiphertextBlob: ciphertext, EncryptionContext: map[string]string{awsPurposeKey: purpose}})
		if err != nil {
			return nil, err
		}
		return out.Plaintext, nil
	})
}

func (k *awsKMS) call(ctx context.Context, operation func(context.Context, *kms.Client) ([]byte, error)) (result []byte, err error) {
	defer naming(k.description, &err)
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	client, err := k.connect(ctx)
	if err != nil {
		return nil, err
	}
	if result, err = operation(ctx, client); err != nil {
		return nil, classifyAWS(err)
	}
	if len(result) == 0 {
		return nil, errGarbled
	}
	return result, nil
}

func (k *awsKMS) connect(ctx context.Context) (*kms.Client, error) {
	if client := k.client.Load(); client != nil {
		return client, nil
	}
	settings, err := config.LoadDefaultConfig(ctx, config.WithRegion(k.region))
	if err != nil {
		return nil, fmt.Errorf("load the AWS configuration: %w", err)
	}
	if settings.Region == "" {
		return nil, errors.New("no region: use the key's ARN, add ?region=ap-south-1, or set AWS_REGION")
	}
	transport := newTransport()
	if configured, ok := settings.HTTPClient.(*awshttp.BuildableClient); ok {
		transport = configured.GetTransport() // it carries AWS_CA_BUNDLE
	}
	client := kms.NewFromConfig(settings, func(options *kms.Options) {
		options.HTTPClient = newClient(transport)
		if k.endpoint != "" {
			options.BaseEndpoint = &k.endpoint
		}
	})
	k.client.Store(client)
	return client, nil
}

// classifyAWS goes by the error's code, because throttling, denial and a wrong key are all HTTP 400.
func classifyAWS(err error) error {
	if answer, ok := errors.AsType[smithy.APIError](err); ok {
		switch code := answer.ErrorCode(); code {
		case "IncorrectKeyException", "InvalidCiphertextException":
			return ErrWrongKey
		case "InvalidKeyUsageException":
			return errors.New("it must be a symmetric encryption key")
		case "ValidationException": // its message may quote the request
			return errors.New("KMS found the request invalid")
		}
	}
	if _, ok := errors.AsType[*smithy.DeserializationError](err); ok {
		return errGarbled
	}
	return unavailable(err)
}
